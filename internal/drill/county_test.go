package drill

import (
	"slices"
	"testing"

	"muster/client"
	"muster/internal/systest"
)

const tanker client.ID = "sip:tanker31@brook.example"

func TestCountyUnitAnswersACallToItsAreaAndReturnsWithItsServer(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	if agency := d.user(tanker).Agency; agency != "Brook County" {
		t.Errorf("the agency is %q", agency)
	}
	call, err := d.Call(client.CallRequest{Criteria: "tag:tanker, area:Chemical works"})
	must(t, err)
	joined := func(want bool) {
		t.Helper()
		systest.Eventually(t, "the tanker's line", func() bool {
			return want == slices.ContainsFunc(call.State().Participants, func(p client.Participant) bool { return p.ID == tanker && p.State == client.Joined })
		})
	}
	joined(true)
	d.says(call, briefly(t))
	d.hears(call, voice(t, "tanker31")[0])

	must(t, d.town.SetCounty(false))
	joined(false)
	must(t, d.town.SetCounty(true))
	joined(true)
}

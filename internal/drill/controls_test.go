package drill

import (
	"errors"
	"net/netip"
	"os"
	"slices"
	"testing"
	"time"

	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/systest"
)

func (d *desk) state(name string) UnitState {
	units := d.town.Units()
	return units[slices.IndexFunc(units, func(u UnitState) bool { return u.ID == idOf(name) })]
}

func (d *desk) sees(call *client.Call, name string, want client.Attendance) {
	d.t.Helper()
	systest.Eventually(d.t, name+" being "+string(want), func() bool {
		return slices.ContainsFunc(call.State().Participants, func(p client.Participant) bool { return p.ID == idOf(name) && p.State == want })
	})
}

func signIn(t *testing.T, account client.Config) (*client.Client, error) {
	t.Helper()
	c, err := client.New(account)
	must(t, err)
	t.Cleanup(func() { c.Close() })
	return c, c.WaitRegistered(systest.Context(t))
}

func TestPlacedUnitsShowAtTheDesk(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for _, name := range []string{"engine4", "radiocheck"} {
		must(t, d.town.Place(idOf(name), inField))
		systest.Eventually(t, name+" in the field", func() bool {
			at := d.user(idOf(name)).Position
			return at != nil && geo.Distance(*at, inField) < 5 && *d.state(name).Position == inField
		})
	}
	if d.town.Place(idOf("engine4"), client.Point{Lat: 91}) == nil || d.town.Place(idOf("nobody"), inField) == nil {
		t.Error("a place off the Earth, or a unit that does not exist, was taken")
	}
}

func TestAUnitTalksInItsCallOrElseCallsTheDesk(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	call := d.gather("engine4")
	must(t, d.town.Talk(idOf("engine4")))
	systest.Eventually(t, "talking", func() bool { return d.state("engine4").Talking && d.state("engine4").InCall })
	d.hears(call, voice(t, "engine4")[0])

	must(t, d.town.Talk(idOf("medic2")))
	systest.Eventually(t, "a second call", func() bool { return len(d.Calls()) == 2 })
	d.hears(d.Calls()[1], d.unit("medic2").line(calling))
}

func TestAUnitDeclinesUntilToldOtherwise(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	must(t, d.town.SetDeclining(idOf("medic2"), true))
	call := d.assemble(client.CallRequest{Invite: []client.ID{idOf("engine4"), idOf("medic2")}}, 1)
	d.sees(call, "medic2", client.Declined)
	must(t, d.town.SetDeclining(idOf("medic2"), false))
	must(t, call.Add(systest.Context(t), idOf("medic2")))
	d.sees(call, "medic2", client.Joined)
}

func TestAUnitOutOfCoverageIsLostAndItsAlertWaits(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	chief := idOf("firechief")
	call := d.gather("engine4", "firechief")
	must(t, d.town.SetCoverage(chief, false))
	d.sees(call, "firechief", client.Lost)
	must(t, d.town.Alert(chief))
	d.staysQuiet(call)
	if len(d.Alerts()) > 0 || d.town.Talk(chief) == nil || d.state("firechief").Covered {
		t.Error("it is still on the air")
	}
	must(t, d.town.SetCoverage(chief, true))
	d.sees(call, "firechief", client.Joined)
	systest.Eventually(t, "its alert and its alias", func() bool { return len(d.Alerts()) == 1 && len(d.user(chief).Aliases) == 1 })
}

func TestLossAndDelayAreReal(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	call, words := d.gather("engine4"), voice(t, "engine4")[0]
	theirs := d.unit("engine4").client.Calls()[0]

	const delay = 150 * time.Millisecond
	must(t, d.town.SetNetwork(0, delay))
	pressed := time.Now()
	theirs.Press()
	systest.Eventually(t, "the floor", func() bool { return theirs.State().Floor.State == client.FloorTalking })
	if took := time.Since(pressed); took < 2*delay {
		t.Errorf("request and grant took %v", took)
	}
	must(t, d.town.SetNetwork(0.5, 0))
	must(t, words.say(systest.Context(t), theirs))
	if got := len(d.heard(call)); got < len(words)/5 || got > len(words)*4/5 {
		t.Errorf("%d of %d packets came", got, len(words))
	}
	if d.town.SetNetwork(1.5, 0) == nil || d.town.SetNetwork(0, time.Hour) == nil {
		t.Error("a value out of range was taken")
	}
}

func TestAPhoneBorrowsAUnitAndGivesItBack(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	id := idOf("engine4")
	account, giveBack, err := d.town.Lend(id)
	must(t, err)
	if _, _, err := d.town.Lend(id); err == nil || d.town.Alert(id) == nil || !d.state("engine4").Lent {
		t.Error("a lent unit is still the town's")
	}
	systest.Eventually(t, "the unit going", func() bool { return d.user(id).Presence == client.Offline })
	phone, err := signIn(t, account)
	must(t, err)
	d.gather("engine4").End()
	if d.state("engine4").InCall {
		t.Error("the simulated radio answered")
	}
	must(t, phone.Close())
	giveBack()
	giveBack()
	must(t, d.unit("engine4").client.WaitRegistered(systest.Context(t)))
	d.gather("engine4")
}

func TestADrillCountsAPhoneInItsCallButKeepsTheUnitThatAlerts(t *testing.T) {
	t.Parallel()
	d, err := Find("firefighter-down")
	must(t, err)
	town, desk := startDrill(t, Options{Drill: d, Speed: 50})
	if _, _, err := town.Lend(idOf("engine4")); err == nil {
		t.Error("the unit that raises the alert was lent")
	}
	at := town.Units()[1].Position
	account, _, err := town.Lend(idOf("ladder2"))
	must(t, err)
	phone, err := signIn(t, account)
	must(t, err)
	must(t, phone.ReportPosition(systest.Context(t), *at))
	run := town.Begin()
	go func() { _ = run.Perform(t.Context(), desk.Do) }()
	systest.Eventually(t, "the call", func() bool { return run.Progress().Expectations[1].State == Met && len(phone.Calls()) == 1 })
}

func TestAClassroomAsksEveryoneForAPasswordAndOutlastsItsTown(t *testing.T) {
	t.Parallel()
	class, err := NewClassroom(netip.MustParseAddrPort(systest.FreeAddress(t)), 2)
	must(t, err)
	d, err := Find("mutual-aid")
	must(t, err)
	town, desk := startDrill(t, Options{Drill: d, Classroom: class})
	seats := town.Seats()
	if len(seats) != 2 || seats[0].Password == seats[1].Password {
		t.Fatalf("the seats are %+v", seats)
	}
	seat := seats[0]
	for _, wrong := range []client.Config{
		{Server: seat.Server, ID: seat.ID}, {Server: seat.Server, ID: seat.ID, Password: seats[1].Password},
		{Server: seat.Server, ID: town.Desk().ID, Password: seat.Password}, {Server: seat.Server, ID: idOf("engine1")},
		{Server: town.county.system.Listen.SIP.String(), ID: tanker},
	} {
		if _, err := signIn(t, wrong); !errors.As(err, new(*client.RefusedError)) {
			t.Errorf("%s with the password %q: %v", wrong.ID, wrong.Password, err)
		}
	}
	trainee, err := signIn(t, client.Config{Server: seat.Server, ID: seat.ID, Password: seat.Password, Observe: true})
	must(t, err)
	systest.Eventually(t, "the county's units", func() bool {
		return slices.ContainsFunc(trainee.Directory(), func(u client.User) bool { return u.ID == tanker && u.Presence == client.Available })
	})
	call, err := trainee.Call(client.CallRequest{Invite: []client.ID{tanker}})
	must(t, err)
	must(t, call.Wait(systest.Context(t)))

	desk.Close()
	town.Close()
	if _, err := os.Stat(town.folder); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the hashes are left in %s: %v", town.folder, err)
	}
	next, _ := startDrill(t, Options{Classroom: class})
	if !slices.Equal(next.Seats(), seats) {
		t.Errorf("the seats have become %+v", next.Seats())
	}
	systest.Eventually(t, "the trainee in the next town", func() bool { return len(trainee.Directory()) > len(next.units) })
}

func TestATraineeAcknowledgesByCalling(t *testing.T) {
	t.Parallel()
	class, err := NewClassroom(netip.MustParseAddrPort("127.0.0.1:0"), 1)
	must(t, err)
	d := mustParse(t, preamble+"do = 'alert'\nunit = 'Engine 4'\n[[step]]\nexpect = 'acknowledge'\nunit = 'Engine 4'\nwithin = '1m'")
	town, _ := startDrill(t, Options{Drill: d, Classroom: class})
	seat := town.Seats()[0]
	trainee, err := signIn(t, client.Config{Server: seat.Server, ID: seat.ID, Password: seat.Password})
	must(t, err)
	run := town.Begin()
	systest.Eventually(t, "the alert", func() bool { return len(trainee.Alerts()) == 1 })
	_, err = trainee.Call(client.CallRequest{Alert: trainee.Alerts()[0].Group})
	must(t, err)
	systest.Eventually(t, "a pass", func() bool { return run.Result().Passed() })
}

// NewClassroom opens no socket, so these addresses are only looked at.
func TestAClassroomIsOnALocalNetwork(t *testing.T) {
	for address, allowed := range map[string]bool{"192.168.1.20:5060": true, "127.0.0.1:0": true, "0.0.0.0:5060": false, "203.0.113.5:5060": false, "[::]:0": false} {
		if _, err := NewClassroom(netip.MustParseAddrPort(address), 1); (err == nil) != allowed {
			t.Errorf("%s: %v", address, err)
		}
	}
}

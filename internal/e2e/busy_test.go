package e2e

import (
	"testing"
	"time"

	"muster/client"
	. "muster/internal/systest"
)

func TestAlertIsSentAgainAfterRetryAfter(t *testing.T) {
	c, proxy, _ := behindProxy(t)
	c.RaiseAlert("")
	alert := proxy.receives("MESSAGE")
	refusedAt := time.Now()
	proxy.reply(alert, "503 Service Unavailable", "Retry-After: 3 (overload);duration=60\n", "")
	equal(t, "the repeated alert", proxy.receives("MESSAGE").find(`adhoc-alert-ind>(\w+)`), "true")
	if waited := time.Since(refusedAt); waited < 3*time.Second {
		t.Errorf("it was sent again after %v", waited)
	}
}

func TestBusyHostsRefusalReachesAPartnersUser(t *testing.T) {
	city, county := agencies(t, "")
	city.more += "[limits]\ncalls = 1\n"
	county.adhoc = `host = "city.example"`
	city.serve()
	county.serve()
	city.signIn("desk").Gather(city.signIn("engine1"))
	desk, engine := county.signIn("desk"), county.signIn("engine1")
	request := client.CallRequest{Invite: []client.ID{engine.ID()}}
	contains(t, "the sentence", refused(t, desk, desk.Place(request), 503, 0), "The server is busy", "limits.calls")
	request.Kind = client.Emergency
	must(t, desk.Place(request).Wait(Context(t)))
}

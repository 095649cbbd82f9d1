package app

import (
	"testing"
	"testing/synctest"

	"fyne.io/fyne/v2"

	"muster/internal/view"
	"muster/ui"
)

type notifiedDesktop struct {
	fyne.App
	got chan *fyne.Notification
}

func (d notifiedDesktop) SendNotification(n *fyne.Notification) { d.got <- n }

func TestOnlyANewEmergencyBehindAnotherWindowNotifies(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		desktop := notifiedDesktop{got: make(chan *fyne.Notification)}
		f, v := &frame{desktop: desktop}, &view.Snapshot{}
		raise := func(e view.Emergency, want string) {
			t.Helper()
			e.ID = view.EmergencyID(e.Who)
			v.Emergencies = append(v.Emergencies, e)
			f.notify(v) // returns although the desktop has yet to take it
			f.notify(v)
			synctest.Wait()
			got := ""
			select {
			case n := <-desktop.got:
				got = n.Content
			default:
			}
			if got != want {
				t.Errorf("%s: notified of %q, want %q", e.Who, got, want)
			}
		}
		raise(view.Emergency{Who: "turned off"}, "")
		v.Setup.Preferences.Notifications = true
		raise(view.Emergency{Who: "Engine 4", Where: "North yard"}, "Engine 4, North yard")
		raise(view.Emergency{Who: "<b>A&B</b>\n$(x)\"”"}, "‹b›A＆B‹/b› ＄(x)″″")
		raise(view.Emergency{Who: "acknowledged", Acknowledged: true}, "")
		f.inFront = true
		raise(view.Emergency{Who: "in sight"}, "")
	})
}

func TestOrdersAreNeitherDroppedNorReordered(t *testing.T) {
	var posted []func()
	b := &bridge{post: func(draw func()) { posted = append(posted, draw) }}
	got := ""
	for _, step := range []string{"down ", "up ", "down ", "up"} {
		b.order(func(*ui.Console) { got += step })
	}
	if posted[0](); len(posted) != 1 || got != "down up down up" {
		t.Errorf("%d posts gave %q", len(posted), got)
	}
}

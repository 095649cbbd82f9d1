package webradio

import (
	"slices"
	"testing"
	"time"

	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/drill"
	"muster/internal/systest"
	"muster/internal/systest/phonetest"
)

func startTown(t *testing.T) (*drill.Town, *systest.User) {
	t.Helper()
	town, err := drill.Start(drill.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(town.Close)
	return town, systest.SignInAt(t, town.Desk().Server, town.Desk().ID, systest.Observing)
}

func TestPhoneTakesATownsUnitWithItsRoleAndFollowsToTheNextTown(t *testing.T) {
	const train, driver = client.ID("sip:train21@alderwick.example"), client.ID("sip:driver.21@alderwick.example")
	town, desk := startTown(t)
	s, err := Start(Config{Address: loopback, Units: FromTown(town), Map: town.Map()})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	page := phonetest.Open(t, s.URL(), speaking())
	page.Shows("#units", "Train 21")
	page.Screenshot("town")
	page.Take("Train 21")
	if slices.ContainsFunc(FromTown(town).Free(), func(u Unit) bool { return u.ID == train }) {
		t.Error("the train is still offered")
	}
	page.Until("the phone holds the alias", func() bool { return slices.Contains(s.present()[0].client.Aliases(), driver) })
	desk.Place(client.CallRequest{Invite: []client.ID{driver}, Encryption: client.GroupKey})
	call := desk.Joins()
	page.Shows("#call", "Call from Dispatch")
	page.Talk()
	page.Until("the desk has heard the phone", func() bool { return audiotest.Heard(sound(t, desk), phoneTone) >= 400*time.Millisecond })

	s.SetUnits(nil)
	desk.Floor(call, client.FloorIdle)
	page.Shows("#talker", "Connection lost")
	page.Screenshot("lost")
	page.Lift()
	_ = desk.Close()
	town.Close()
	town, desk = startTown(t)
	s.SetUnits(FromTown(town))
	page.Shows("#talker", "Standing by")
	page.Tap("#emergency")
	if alert := systest.Await[client.AlertRaised](desk); alert.User != train || alert.Position == nil {
		t.Errorf("the alert is %+v", alert.Alert)
	}
}

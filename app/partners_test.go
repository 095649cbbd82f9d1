package app_test

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func TestPartnersUnitShowsItsAgencyAndItsServersSilence(t *testing.T) {
	c := apptest.Start(t, app.Config{})
	c.Tap("search")
	c.Type("brook")
	c.AwaitIn("units", "Tanker 31", "Medic 34", "Deputy 33", "Brook County")
	c.AwaitText("3 of 28")
	c.Tap("search:clear")
	c.Key(fyne.KeyEscape)
	pick(c, "Engine 4")
	c.Tap("call")
	c.AwaitIn(first, "joined 1 of 1")
	if shown := strings.Join(c.TextsIn(first), " "); strings.Contains(shown, "Alderwick") {
		t.Errorf("a call within one agency names it: %s", shown)
	}

	pick(c, "Medic 34")
	c.Tap(first + ":add")
	c.AwaitIn(first+":participants", "Engine 4 Alderwick · joined", "Medic 34 Brook County · joined")
	c.AwaitIn("log", "Medic 34 of Brook County")

	c.Tap("training:county")
	c.AwaitIn(first+":participants", "Brook County does not answer")
	c.Await("the tile to say it too", func() bool { return strings.Count(strings.Join(c.TextsIn(first), " "), "does not answer") == 2 })
	c.AwaitIn("log", "Medic 34 of Brook County. Brook County does not answer")
	c.AwaitIn("training:county", "County down")
	c.Tap("training:county")
	c.AwaitIn(first, "joined 2 of 2")
}

func TestDomainStandsInForTheAgencyOnAPlainServer(t *testing.T) {
	const guest client.ID = "sip:boat@harbour.example"
	system := systest.Start(t, func(cfg *config.Config) {
		cfg.LiveDirectory = false
		cfg.Users = append(cfg.Users, &config.User{ID: guest, Name: "Boat", Profile: profileOf(cfg, "engine1")})
	})
	system.SignIn("engine1")
	c := apptest.Start(t, app.Config{Server: system.Addr().String(), ID: systest.ID("desk1")})
	tapWhenShown(c, "unit:"+string(guest))
	c.Tap(unit("engine1"))
	c.AwaitIn("new-call", "2 ticked")
	c.Tap("call")
	c.AwaitIn(first+":participants", "Boat harbour.example · offline", "Engine 1 mc.example · joined")
}

package app_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

var (
	commander    = systest.ID("incident-commander")
	commanderRow = "alias:" + string(commander)
)

func TestAliasIsCalledWithUnitsAndItsHolderTalksUnderIt(t *testing.T) {
	system := systest.Start(t)
	engine, medic := system.SignIn("engine1"), system.SignIn("medic1")
	c := signIn(t, system)
	tick(c, "medic1")
	c.Tap("tab:aliases")
	c.AwaitIn(commanderRow, "Incident commander", "nobody holds it")
	c.Tap(commanderRow + ":activate")
	notice(c, "not one that you may hold")
	c.Tap(commanderRow)
	c.AwaitIn("new-call", "2 ticked", "Medic 1, Incident commander")
	c.Tap("call")
	medic.Joins()
	c.AwaitIn(first, "Incident commander nobody holds it")

	must(t, engine.ActivateAlias(systest.Context(t), commander))
	c.AwaitIn(commanderRow, "held by Engine 1")
	c.Tap(commanderRow)
	c.AwaitIn(commanderRow + ":must")
	c.Tap(commanderRow + ":must")
	c.Key(fyne.KeyF8)
	call := engine.Joins()
	c.AwaitIn(second, "All have acknowledged", "IDLE")
	call.Press()
	c.AwaitIn("ptt", "Incident commander (Engine 1) is talking")
	c.Tap("tab:units")
	c.AwaitIn(unit("engine1"), "Incident commander")
}

func TestDeskTakesAnAliasOverAndCallsAsIt(t *testing.T) {
	system := systest.Start(t, func(cfg *config.Config) {
		cfg.Aliases[0].Users, cfg.Aliases[0].TakeOver = append(cfg.Aliases[0].Users, systest.ID("desk1")), true
	})
	engine := system.SignIn("engine1")
	must(t, engine.ActivateAlias(systest.Context(t), commander))
	c := signIn(t, system)
	c.Tap("tab:aliases")
	c.AwaitIn(commanderRow + ":take-over")
	c.Tap(commanderRow + ":take-over")
	c.Tap("take-over:confirm")
	c.AwaitIn(commanderRow, "held by you")

	c.Tap("tab:units")
	for _, as := range []struct {
		shown string
		alias client.ID
	}{{"as Incident commander", commander}, {"no alias", ""}} {
		c.AwaitIn("status:alias", as.shown)
		tick(c, "engine1")
		c.Tap("call")
		if got := engine.Joins().State().CallerAlias; got != as.alias {
			t.Errorf("with %q in the top bar the desk calls as %q", as.shown, got)
		}
		c.AwaitIn("new-call", "Tick the units")
		c.Tap("status:alias")
	}

	c.Tap("tab:aliases")
	c.Tap(commanderRow + ":deactivate")
	c.AwaitIn(commanderRow, "nobody holds it")
	c.AwaitGone("status:alias")
	c.Tap(commanderRow + ":activate")
	c.AwaitIn("status:alias", "as Incident commander")
}

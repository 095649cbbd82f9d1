package app_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/audio"
	"muster/client"
	"muster/internal/drill"
	"muster/internal/mcptt/geo"
	"muster/ui"
)

func TestEveryBundledDrillPassesInTheWindow(t *testing.T) {
	drills, err := drill.Bundled()
	must(t, err)
	for _, d := range drills {
		t.Run(d.Name, func(t *testing.T) {
			c := apptest.Start(t, app.Config{Drill: d.Name, DrillSpeed: 20})
			person := trainee{Console: c, t: t, panel: c.Instructor()}
			for _, move := range d.Script {
				if person.awaited(move.Expectation) {
					person.make(move)
				}
			}
			_, all := d.Size()
			person.awaited(all)
			c.AwaitIn("drill", "The drill is over")
			person.panel.AwaitIn("debrief", fmt.Sprintf("Passed: %d of %d expectations met", all, all))
		})
	}
}

// trainee makes a script's moves with the mouse, and reads in the instructor's window when each is due.
type trainee struct {
	*apptest.Console
	t      *testing.T
	panel  *apptest.Console
	circle geo.Circle
}

// awaited waits for an expectation's turn, and reports whether it has yet to be met.
func (p *trainee) awaited(index int) bool {
	p.t.Helper()
	now := -1
	// Each that is settled is progress, and the wait starts anew.
	for over := false; !over && now < index; {
		was := now
		p.Await(fmt.Sprintf("the turn of expectation %d", index), func() bool {
			for _, name := range p.panel.Names() {
				var i int
				if _, err := fmt.Sscanf(name, "expectation:%d", &i); err == nil && has(p.panel, name, "Awaited now") {
					now = i
				}
			}
			over = has(p.Console, "drill", "The drill is over")
			return over || now > was
		})
	}
	return now == index
}

func has(c *apptest.Console, control, text string) bool {
	return c.Find(control) != nil && strings.Contains(strings.Join(c.TextsIn(control), " "), text)
}

func (p *trainee) named(pattern string) []string {
	matches := regexp.MustCompile("^" + pattern + "$").MatchString
	return slices.DeleteFunc(p.Names(), func(name string) bool { return !matches(name) })
}

func (p *trainee) rowOf(unit drill.Party) (row string) {
	p.Await("the alarm of "+unit.Name, func() bool {
		return slices.ContainsFunc(p.named(`emergency:\d+`), func(name string) bool {
			row = name
			return has(p.Console, name, unit.Name)
		})
	})
	return row
}

func (p *trainee) make(move drill.Move) {
	switch move.Kind {
	case drill.MoveAcknowledge:
		p.Tap(p.rowOf(move.Unit) + ":acknowledge")
	case drill.MoveClear:
		row := p.rowOf(move.Unit)
		p.Tap(row + ":clear")
		p.AwaitIn(row + ":real")
		p.Tap(row + ":real")
	case drill.MoveCall:
		p.call(move)
	case drill.MoveChangeArea:
		p.AwaitIn("new-call", "CHANGING A RUNNING CALL")
		drag(p.Console, p.circle.Centre.Move(0, p.circle.Metres), p.circle.Centre.Move(0, move.Call.Circle.Metres))
	case drill.MoveTalk:
		p.Await("a free floor", func() bool {
			return slices.ContainsFunc(p.named(`call:\d+`), func(tile string) bool { return has(p.Console, tile, "SELECTED") && has(p.Console, tile, "IDLE") })
		})
		p.talk(move.Speech)
	case drill.MoveEnd:
		for ends := p.named(`call:\d+:end`); len(ends) > 0; ends = p.named(`call:\d+:end`) {
			p.Tap(ends[0])
			p.AwaitGone(ends[0])
		}
	case drill.MoveCancelEmergency:
		p.AwaitIn("own-emergency:cancel")
		p.Tap("own-emergency:cancel")
	default:
		p.t.Fatalf("no hand for the move %q", move.Kind)
	}
}

func (p *trainee) talk(speech [][]byte) {
	pcm, err := audio.Decode(audio.Opus, speech)
	must(p.t, err)
	p.KeyDown(fyne.KeyF8)
	p.AwaitIn("ptt", "TX")
	p.Say(pcm)
	p.AwaitSaid()
	p.KeyUp(fyne.KeyF8)
}

var kindButtons = map[client.Kind]string{client.Broadcast: "broadcast", client.ImminentPeril: "peril", client.Emergency: "emergency"}

func (p *trainee) call(move drill.Move) {
	plan := move.Call
	if plan.Alert.ID != "" {
		p.Tap(p.rowOf(plan.Alert) + ":call")
		return
	}
	p.AwaitIn("new-call", "NEW CALL")
	choose := func(tab, prefix string, parties []drill.Party) {
		for _, party := range parties {
			p.Tap(tab)
			p.AwaitIn(prefix + string(party.ID))
			p.Tap(prefix + string(party.ID))
			if slices.Contains(plan.Must, party) {
				p.AwaitIn(prefix + string(party.ID) + ":must")
				p.Tap(prefix + string(party.ID) + ":must")
			}
		}
	}
	choose("tab:units", "unit:", plan.Units)
	choose("tab:aliases", "alias:", plan.Aliases)
	if p.circle = plan.Circle; plan.Circle.Metres > 0 {
		p.DrawCircle(ui.Point(plan.Circle.Centre), plan.Circle.Metres)
		p.AwaitIn("new-call", "circle:")
	} else {
		p.AwaitIn("new-call", fmt.Sprint(len(plan.Units)+len(plan.Aliases), " ticked"))
	}
	if button := kindButtons[plan.Kind]; button != "" {
		p.Tap("kind:" + button)
	}
	if plan.Encrypted {
		p.Await("the desk's keys", func() bool { return p.Find("encrypt") != nil && !p.Find("encrypt").(fyne.Disableable).Disabled() })
		p.Tap("encrypt")
	}
	if move.Speech != nil {
		p.talk(move.Speech)
	} else {
		p.Tap("call")
	}
}

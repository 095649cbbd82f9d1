package drill

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
)

const (
	defaultKMH, topKMH = 70, 300
	widestCircle       = 100_000 // metres
)

func (r *reader) readStep(t config.Table) *step {
	s := &step{after: t.Get("after").Duration(0, longestWait), vary: t.Get("vary").Duration(0, longestWait)}
	do, expect, hinted := t.Get("do"), t.Get("expect"), t.Get("hint")
	s.hint = hinted.Prose()
	switch {
	case do.Present() && expect.Present():
		t.Fail("a step has do or expect, not both; begin another with [[step]]")
		return s
	case do.Present():
		if s.action = readDo(do); s.action == "" {
			return s // its other keys cannot be judged
		}
		r.readAction(t, s)
	case expect.Present():
		s.goal = word(expect, "expectation", toAcknowledge, toCall, toChangeArea, toTalk, toClear, toEnd, toJoin, toLeave, toAbandon)
		if s.goal == "" {
			return s
		}
		s.within = t.Require("within").Duration(0, longestWait)
		usual := r.readGoal(t, s)
		s.text = cmp.Or(t.Get("text").Prose(), usual)
	case hinted.Present():
		s.action = doHint
	default:
		t.Fail("a step needs do, expect or hint")
		return s
	}
	t.RefuseUnknownKeys()
	return s
}

// mistakenSteps are the words that come to mind for a step, and are spelt nothing like it.
var mistakenSteps = map[string]string{
	"talk":      `"say" for a unit, or expect = "talk" for the dispatcher`,
	"emergency": `"alert"`,
}

func readDo(v config.Value) action {
	text, ok := v.Text()
	if !ok {
		return ""
	}
	if meant := mistakenSteps[fold(text)]; meant != "" {
		v.Fail("unknown step %q; did you mean %s?", text, meant)
		return ""
	}
	return word(v, "step", doDrive, doSay, doCall, doAlert, doDecline, doStaySilent, doAnswer, doLoseCoverage, doRegainCoverage, doTakeAlias)
}

func (r *reader) readAction(t config.Table, s *step) {
	who := t.Require("unit")
	s.unit = party(who, "unit", r.units)
	switch p := r.drill.plan; s.action {
	case doDrive:
		to := t.Require("to")
		if s.route = mapped(to.List(), r.readPlace); to.Present() && len(s.route) == 0 {
			to.Fail("names no place")
		}
		s.speed = float64(t.Get("kmh").Integer(defaultKMH, 1, topKMH)) / 3.6
		s.meanwhile = t.Get("meanwhile").Boolean()
		if s.unit.ID != "" && !p.roles[s.unit.ID].onMap() {
			who.Fail("%s is not on the map; give its [[unit]] an at", s.unit.Name)
		}
	case doSay, doCall:
		s.words = r.readWords(t.Get("clip"))
	case doAlert:
		if p.isPartner(s.unit.ID) {
			who.Fail("%s is a partner's unit, and alerts do not cross servers", s.unit.Name)
		}
	case doTakeAlias:
		s.alias = r.readAliasFor(t.Require("alias"), s.unit)
	}
}

// readGoal returns the usual words for the expectation.
func (r *reader) readGoal(t config.Table, s *step) string {
	switch s.goal {
	case toAcknowledge:
		s.unit = r.readAlerter(t.Require("unit"))
		return "Acknowledge the alert of " + s.unit.Name
	case toClear:
		s.unit = r.readAlerter(t.Require("unit"))
		return "Clear the alert of " + s.unit.Name
	case toCall:
		return r.readCall(t, s)
	case toChangeArea:
		if !r.earlier(func(e *step) bool { return e.goal == toCall && e.call.Criteria() != "" }) {
			t.Fail("no earlier step expects a call to an area")
		}
		s.reach, s.spare = r.readReach(t, t.Require("units"))
		where := r.readArea(t, &s.call)
		if where == "" {
			t.Fail("needs area, or around and metres")
		}
		return "Change the call's area to " + where
	case toTalk:
		r.needCall(t)
		s.reach, s.words = parties(t.Get("units"), "unit", r.units), r.readWords(t.Get("clip"))
		return "Talk to " + cmp.Or(listOf(s.reach), "the call")
	case toJoin, toLeave:
		r.needCall(t)
		s.unit = party(t.Require("unit"), "unit", r.units)
		return fmt.Sprintf("%s %ss the call", s.unit.Name, s.goal)
	case toAbandon:
		if p := r.drill.plan; p.user(p.desk).Profile.AckPolicy != config.AckAbandon {
			t.Fail(`a call is abandoned only with ack_policy = "abandon" in [town]`)
		}
		return "The call is abandoned for want of an acknowledgement"
	default:
		r.needCall(t)
		return "End the call"
	}
}

// earlier reports whether a step so far is of a sort. One that could not be read might have been.
func (r *reader) earlier(is func(*step) bool) bool {
	return slices.ContainsFunc(r.drill.steps, func(s *step) bool {
		return is(s) || s.goal == "" && s.action != doHint && s.unit.ID == ""
	})
}

func (r *reader) needCall(t config.Table) {
	if !r.earlier(func(e *step) bool { return e.goal == toCall || e.action == doCall }) {
		t.Fail("no earlier step expects a call, or has a unit place one")
	}
}

func (r *reader) readAlerter(v config.Value) Party {
	unit := party(v, "unit", r.units)
	if unit.ID != "" && !r.earlier(func(e *step) bool { return e.action == doAlert && e.unit.ID == unit.ID }) {
		v.Fail("no earlier step has %s raise an alert", unit.Name)
	}
	return unit
}

func (r *reader) readReach(t config.Table, units config.Value) (reach, spare []Party) {
	spared := t.Get("spare")
	reach, spare = parties(units, "unit", r.units), parties(spared, "unit", r.units)
	for _, p := range spare {
		if p.ID != "" && slices.Contains(reach, p) {
			spared.Fail("%s is among the units too", p.Name)
		}
	}
	return reach, spare
}

// readArea returns the words for the area, or "" if the step has none.
func (r *reader) readArea(t config.Table, c *CallPlan) (where string) {
	area, around := t.Get("area"), t.Get("around")
	switch {
	case area.Present():
		if around.Present() {
			t.Fail("has both area and around; choose one")
		}
		if !r.mapUnread {
			c.Area = choose(area, "area", r.drill.plan.town.Areas, func(a geo.Area) string { return a.Name }).Name
		}
		c.Area = cmp.Or(c.Area, "an area")
		where = c.Area
	case around.Present():
		centre := r.readPlace(around)
		c.Circle = geo.Circle{Centre: centre.at, Metres: float64(t.Require("metres").Integer(1, 10, widestCircle))}
		where = fmt.Sprintf("%.0f m around %s", c.Circle.Metres, centre.name)
	default:
		return ""
	}
	var tags []string
	for _, u := range r.drill.plan.users() {
		tags = append(tags, u.Tags...)
	}
	slices.Sort(tags)
	tags = slices.Compact(tags)
	for _, v := range t.Get("tags").List() {
		c.Tags = append(c.Tags, word(v, "tag", tags...))
	}
	if len(c.Tags) > 0 {
		where += " (" + strings.Join(c.Tags, " or ") + ")"
	}
	return where
}

func (r *reader) readCall(t config.Table, s *step) string {
	c := &s.call
	s.reach, s.spare = r.readReach(t, t.Get("units"))
	kind, alert, group, must := t.Get("kind"), t.Get("alert"), t.Get("group"), t.Get("must")
	c.Kind = word(kind, "kind", client.Normal, client.Broadcast, client.ImminentPeril, client.Emergency)
	c.Priority, c.Encrypted = t.Get("priority").Integer(0, 1, 255), t.Get("encrypted").Boolean()
	c.Aliases, c.Must = parties(t.Get("aliases"), "alias", r.aliases), parties(must, "unit or alias", slices.Concat(r.units, r.aliases))

	var ways []string
	if where := r.readArea(t, c); where != "" {
		if ways = append(ways, where); len(s.reach) == 0 {
			t.Fail("a call to an area needs units: those that it must reach")
		}
	}
	if alert.Present() {
		if c.Kind != "" && c.Kind != client.Emergency {
			kind.Fail("the call on an alert's group is an emergency call")
		}
		c.Alert, c.Kind = r.readAlerter(alert), client.Emergency
		ways = append(ways, "the alert group of "+c.Alert.Name)
	}
	if group.Present() {
		c.Group = party(group, "group", r.groups)
		ways = append(ways, "the group "+c.Group.Name)
	}
	if len(c.Aliases)+len(c.Must) > 0 || len(ways) == 0 && len(s.reach) > 0 {
		for _, p := range c.Must {
			list := &s.reach
			if slices.Contains(r.aliases, p) {
				list = &c.Aliases
			}
			if !slices.Contains(*list, p) {
				*list = append(*list, p)
			}
		}
		c.Units = s.reach
		ways = append(ways, listOf(slices.Concat(c.Units, c.Aliases)))
	}
	if len(ways) != 1 {
		t.Fail("a call names whom it is for in one way: units, aliases and must; area; around; alert; or group")
		return ""
	}
	text := "Place " + aCall(c.Kind, c.Encrypted) + " to " + ways[0]
	if c.Priority > 0 {
		text += fmt.Sprintf(", with priority %d", c.Priority)
	}
	switch len(c.Must) {
	case 0:
		return text
	case len(c.Units) + len(c.Aliases):
		return text + ", who must acknowledge"
	default:
		return text + "; " + listOf(c.Must) + " must acknowledge"
	}
}

package drill

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/client"
)

// check is an expectation in a run.
type check struct {
	Expectation
	step *step
	// watched is set from its opening until the timeline moves on.
	watched bool
	cue     time.Time
	news    news
	hinted  bool
}

// news is the last thing that a unit began to say before an expectation opened, if one did since those before it.
type news struct {
	unit  Party
	at    time.Time
	clock time.Duration
}

// judge settles what can be settled. Like all in this file, it needs r.mu.
func (r *Run) judge(now time.Duration) {
	first := true // of those that are still to do
	for i, c := range r.checks {
		if !c.watched || c.Done {
			continue
		}
		at, lack := r.examine(c, r.checks[:i], now)
		c.Done, c.At = lack == "", max(at, c.Opened)
		switch {
		case c.Done && r.premature(c, at):
			c.State, c.Message = Missed, "done too soon, before "+c.news.unit.Name+" had reported"
			r.note(EventMissed, "", c.Text+": "+c.Message)
		case c.Done && c.At <= c.Deadline:
			c.State = Met
			r.note(EventMet, "", fmt.Sprintf("%s: done in %s", c.Text, seconds(c.Took())))
		case c.Done:
			c.State, c.Message = Missed, fmt.Sprintf("done in %s, and %s were allowed", seconds(c.Took()), seconds(c.Within))
			r.note(EventMissed, "", c.Text+": "+c.Message)
		case c.State == Pending && now > c.Deadline:
			c.State, c.Message = Missed, fmt.Sprintf("not done within %s: %s", seconds(c.Within), lack)
			r.note(EventMissed, "", c.Text+": "+c.Message)
		}
		if !c.Done {
			if c.At = 0; first && !c.hinted && c.step.hint != "" {
				c.hinted = true
				r.note(EventHint, "", c.step.hint)
			}
			first = false
		}
	}
}

// premature reports whether an incident was closed before the news that it was over.
func (r *Run) premature(c *check, at time.Duration) bool {
	switch c.step.goal {
	case toClear:
		return at < c.news.clock
	case toEnd:
		return !slices.ContainsFunc(r.seen.calls, func(call *seenCall) bool { return call.ranSince(c.news.at) })
	default:
		return false
	}
}

// examine returns when an expectation was fulfilled, or else what is lacking.
func (r *Run) examine(c *check, before []*check, now time.Duration) (at time.Duration, lack string) {
	switch s := c.step; s.goal {
	case toAcknowledge:
		return r.examineAlarm(s.unit, "its alarm was left to sound", func(a *alarm) moment { return a.acknowledged })
	case toClear:
		return r.examineAlarm(s.unit, "its alert is still open", func(a *alarm) moment { return a.cleared })
	case toTalk:
		return r.examineTalk(c)
	case toEnd:
		return now, r.examineEnd(before)
	default:
		return now, r.examineCalls(c)
	}
}

func (r *Run) examineAlarm(unit Party, lack string, of func(*alarm) moment) (time.Duration, string) {
	switch a := r.seen.alarmOf(unit.ID); {
	case a == nil:
		return 0, unit.Name + " raised no alert"
	case of(a).done:
		return of(a).at, ""
	default:
		return 0, lack
	}
}

func (r *Run) examineTalk(c *check) (time.Duration, string) {
	lack := "no unit heard the dispatcher speak"
	for _, s := range r.seen.spurts {
		if s.counted || s.last.Before(c.cue) || len(s.frames) < shortestSpeech || s.talker() == "" || !r.isDispatcher(s.talker()) {
			continue
		}
		deaf := slices.DeleteFunc(slices.Clone(c.step.reach), func(p Party) bool { return s.heard[p.ID] > 0 || r.town.unit(p.ID).unable() })
		if len(deaf) == 0 {
			s.counted = true
			return s.start, ""
		}
		lack = listOf(deaf) + " did not hear the dispatcher"
	}
	return 0, lack
}

func (r *Run) examineEnd(before []*check) (lack string) {
	if slices.ContainsFunc(r.seen.calls, (*seenCall).running) {
		return "a call is still running"
	}
	endedByHand := func(c *seenCall) bool { return !c.counted && c.reason != "" && lapses[c.reason] == "" }
	if !slices.ContainsFunc(r.seen.calls, endedByHand) {
		return "no call was ended"
	}
	if slices.ContainsFunc(before, func(c *check) bool { return c.State == Pending && (c.step.goal == toCall || c.step.goal == toTalk) }) {
		return "the call was ended too soon"
	}
	for _, c := range r.seen.calls {
		c.counted = true
	}
	return ""
}

// examineCalls looks for a call that fulfils the expectation, and otherwise says what is wrong with the nearest.
func (r *Run) examineCalls(c *check) (lack string) {
	var fewest []string
	for _, call := range r.seen.calls {
		if !call.ranSince(c.cue) || c.step.goal == toCall && !r.isDispatcher(call.caller) && call.group != r.groupOf(c.step.call) {
			continue
		}
		flaws := r.flaws(c, call)
		if len(flaws) == 0 {
			return ""
		}
		if fewest == nil || len(flaws) <= len(fewest) {
			fewest = flaws
		}
	}
	switch {
	case fewest != nil:
		return strings.Join(fewest, "; ")
	case c.step.goal == toCall:
		return "no call reached any unit"
	default:
		return "there was no call"
	}
}

// groupOf returns the group on which a call is to be, if it is to be on one. "?" stands for any that is unknown.
func (r *Run) groupOf(plan CallPlan) client.ID {
	if a := r.seen.alarmOf(plan.Alert.ID); a != nil && a.group != "" {
		return a.group
	} else if plan.Group.ID != "" {
		return plan.Group.ID
	}
	return "?"
}

func (r *Run) flaws(c *check, call *seenCall) (flaws []string) {
	unless := func(holds bool, format string, args ...any) {
		if !holds {
			flaws = append(flaws, fmt.Sprintf(format, args...))
		}
	}
	s, want, m := c.step, c.step.call, call.members[c.step.unit.ID]
	switch s.goal {
	case toAbandon:
		unless(call.reason == client.EndAbandoned, "the call was not abandoned")
		return flaws
	case toJoin:
		unless(m != nil && m.joined && (m.out == "" || m.outAt.After(c.cue)), "%s is not in the call", s.unit.Name)
		return flaws
	case toLeave:
		unless(m != nil && m.joined, "%s was never in the call", s.unit.Name)
		unless(m == nil || !m.joined || m.out != "", "%s stayed in the call", s.unit.Name)
		return flaws
	case toChangeArea:
		unless(call.began.Before(c.cue) || r.openedWithCall(c), "a new call was placed instead")
	}
	unless(want.Kind == "" || want.Kind == call.kind, "it was %s", aCall(call.kind, false))
	unless(call.encrypted || !want.Encrypted, "the call was not encrypted")
	unless(call.priority >= want.Priority, "its priority was below %d", want.Priority)
	unless(call.criteria != "" || want.Criteria() == "", "the call was not to an area")
	unless(want.Alert.ID == "" || call.group == r.groupOf(want), "the call was not on the alert's group")
	unless(want.Group.ID == "" || call.group == want.Group.ID, "the call was not to the group %s", want.Group.Name)

	var absent, uncalled, optional, disturbed []Party
	for _, p := range slices.Concat(s.reach, want.Aliases) {
		byAlias := slices.Contains(want.Aliases, p)
		switch u, m := r.reached(call, p, byAlias); {
		case byAlias && (m == nil || m.alias != p.ID && call.criteria == "" && !u.away()):
			uncalled = append(uncalled, p)
		case m == nil && u.uncovered.Load() && call.criteria != "": // criteria pass over a unit that is offline
		case m == nil || !u.unable() && (!m.joined || m.out != ""):
			absent = append(absent, p)
		case slices.Contains(want.Must, p) && !m.required:
			optional = append(optional, p)
		}
	}
	for _, p := range s.spare {
		if m := call.members[p.ID]; m != nil && m.out == "" {
			disturbed = append(disturbed, p)
		}
	}
	unless(absent == nil, "the call did not reach %s", listOf(absent))
	unless(uncalled == nil, "the call did not reach %s by alias", listOf(uncalled))
	unless(optional == nil, "no acknowledgement was required of %s", listOf(optional))
	unless(disturbed == nil, "the call should have left out %s", listOf(disturbed))
	unless(flaws != nil || s.spare == nil || call.known(), "the call was still being set up")
	return flaws
}

// openedWithCall reports whether the call whose area is to change was itself asked for at the same cue.
func (r *Run) openedWithCall(c *check) bool {
	return slices.ContainsFunc(r.checks, func(other *check) bool { return other.step.goal == toCall && other.cue.Equal(c.cue) })
}

// reached returns a unit, or the one that holds an alias now, and how it stands in the call, if it was invited.
func (r *Run) reached(call *seenCall, p Party, byAlias bool) (*unit, *member) {
	if !byAlias {
		return r.town.unit(p.ID), call.members[p.ID]
	}
	for _, u := range r.town.units {
		if m := call.members[u.client.ID()]; m != nil && slices.Contains(u.client.Aliases(), p.ID) {
			return u, m
		}
	}
	return nil, nil
}

package drill

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/client"
)

const (
	// stepTimeout is used up only by a step that fails, or by words that never get the floor.
	stepTimeout = time.Minute
	// lull is the silence after which the last words are taken to be over.
	lull = 300 * time.Millisecond
)

// play takes the steps in order. Expectations that follow each other open together.
func (r *Run) play() {
	defer r.change(func() { r.live, r.paused, r.hint = false, false, ""; r.finish() })
	// cue is when the town began what the dispatcher is next to answer. What was over before it does not count.
	cue, answered, checks := time.Now(), true, r.checks
	var last news
	for steps := r.drill.steps; len(steps) > 0; {
		s := steps[0]
		if !r.wait(s.after + time.Duration(r.random.Int64N(int64(s.vary)+1))) {
			return
		}
		if s.goal == "" {
			if answered && s.action != doHint {
				cue, answered = time.Now(), false
			}
			if s.action == doSay {
				last = news{s.unit, time.Now(), r.Progress().Clock}
			}
			r.take(s)
			steps = steps[1:]
			continue
		}
		n := 1
		for n < len(steps) && steps[n].goal != "" && steps[n].after+steps[n].vary == 0 {
			n++
		}
		r.await(checks[:n], cue, last)
		steps, checks, answered, last = steps[n:], checks[n:], true, news{}
	}
	limit := time.Now().Add(longestSpeech)
	finished := r.until(false, func() bool { return time.Since(r.lastSpeech()) > lull || time.Now().After(limit) })
	r.change(func() { r.finished = finished })
}

// until keeps the town moving and the expectations judged until done holds, outside a pause. It returns false if the
// run is stopped first.
func (r *Run) until(hastened bool, done func() bool) bool {
	r.change(func() { r.hastened = hastened })
	defer r.change(func() { r.hastened = false })
	err := poll(r.stopped, func() bool {
		r.mu.Lock()
		now, paused := r.now(), r.paused
		r.judge(now)
		r.mu.Unlock()
		for ; r.driven+realPace.tick <= now; r.driven += realPace.tick {
			r.town.advance(realPace.tick)
		}
		return !paused && done()
	})
	return err == nil && r.stopped.Err() == nil
}

func (r *Run) wait(d time.Duration) bool {
	due := r.Progress().Clock + d
	return r.until(true, func() bool { return r.Progress().Clock >= due })
}

// await holds the timeline until the expectations are settled and the last is done, or patience runs out.
func (r *Run) await(checks []*check, cue time.Time, last news) {
	var limit time.Duration
	r.change(func() {
		now := r.now()
		if slices.ContainsFunc(checks, func(c *check) bool { return c.step.hint != "" }) {
			r.hint = ""
		}
		for _, c := range checks {
			c.Open, c.Opened, c.Deadline, c.watched = true, now, now+c.Within, true
			c.cue, c.news = cue, last
			limit = max(limit, c.Deadline+r.drill.patience)
			r.note(EventExpected, "", fmt.Sprintf("%s, within %s", c.Text, seconds(c.Within)))
		}
	})
	r.until(r.options.HastenDeadlines, func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		settled := !slices.ContainsFunc(checks, func(c *check) bool { return c.State == Pending })
		return settled && (checks[len(checks)-1].Done || r.now() >= limit)
	})
	r.change(func() {
		for _, c := range checks {
			c.watched = false
		}
		r.hint = ""
	})
}

// take has the town do a step, and returns when it is over.
func (r *Run) take(s *step) {
	r.change(func() { r.showHint(s.hint) })
	u := r.town.unit(s.unit.ID)
	if u == nil {
		return // a hint alone
	}
	ctx, cancel := context.WithTimeout(r.stopped, stepTimeout)
	defer cancel()
	switch err := r.act(ctx, u, s); {
	case err == nil, r.stopped.Err() != nil:
	case u.away(): // the instructor's doing, or the drill's
		r.tell(EventUnit, u.name, fmt.Sprintf("%s is off the air or on a phone, and its step %q is left out", u.name, s.action))
	default:
		fault := fmt.Sprintf("%s failed in its step %q: %v", u.name, s.action, err)
		r.change(func() { r.faults = append(r.faults, fault); r.note(EventFault, u.name, fault) })
	}
}

func (r *Run) act(ctx context.Context, u *unit, s *step) error {
	t, id := r.town, s.unit.ID
	switch s.action {
	case doDrive:
		return r.drive(u, s)
	case doSay, doCall:
		return r.speak(ctx, u, s)
	case doAlert:
		if err := t.Alert(id); err != nil {
			return err
		}
		return r.confirmAlert(ctx, u)
	case doTakeAlias:
		if u.away() {
			return client.ErrNotRegistered
		}
		if err := u.client.TakeOverAlias(ctx, s.alias.ID); err != nil {
			return err
		}
		r.tell(EventUnit, u.name, fmt.Sprintf("%s takes the alias %s", u.name, s.alias.Name))
		return nil
	case doLoseCoverage:
		return t.SetCoverage(id, false)
	case doRegainCoverage:
		if err := t.SetCoverage(id, true); err != nil {
			return err
		}
		return u.client.WaitRegistered(ctx)
	default:
		return t.setManner(id, s.action == doDecline, s.action == doStaySilent)
	}
}

// confirmAlert waits in real time for the server to take a unit's alert. Out of coverage, that may be much later.
func (r *Run) confirmAlert(ctx context.Context, u *unit) (err error) {
	r.until(false, func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		a := r.seen.alarmOf(u.client.ID())
		if err = a.refusal; a.group != "" || err != nil || u.away() {
			return true
		}
		err = errors.New("the server did not answer")
		return ctx.Err() != nil
	})
	return err
}

func (r *Run) drive(u *unit, s *step) error {
	t := r.town
	var v *vehicle
	err := t.control(s.unit.ID, func(*unit) (string, error) {
		v = t.fleet[s.unit.ID]
		v.dispatch(s.route, s.speed)
		return "drives to " + strings.Join(mapped(s.route, func(p place) string { return p.name }), ", then "), nil
	})
	if err != nil || s.meanwhile {
		return err
	}
	var at client.Point
	arrived := r.until(true, func() bool {
		t.mu.Lock()
		defer t.mu.Unlock()
		at = v.at
		return v.errand == 0 || u.lent.Load()
	})
	if !arrived || u.away() {
		return nil
	}
	// The next step may count on the server knowing.
	ctx, cancel := context.WithTimeout(r.stopped, stepTimeout)
	defer cancel()
	return u.client.ReportPosition(ctx, at)
}

func (r *Run) speak(ctx context.Context, u *unit, s *step) (err error) {
	var said <-chan struct{}
	switch call := u.talkable(); {
	case u.away():
		return client.ErrNotRegistered
	case s.action == doCall:
		said, err = r.town.director.ring(u, r.town.plan.desk, s.words)
	case call == nil:
		r.tell(EventUnit, u.name, u.name+" has something to say, but is in no call")
		return nil
	default:
		said, err = r.town.director.say(u, call, s.words)
	}
	if err != nil {
		return err
	}
	r.until(false, func() bool {
		select {
		case <-said:
			return true
		default:
			return ctx.Err() != nil
		}
	})
	return nil
}

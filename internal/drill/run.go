package drill

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// heartbeat is how often a run looks at its clock and its expectations.
const heartbeat = 20 * time.Millisecond

// Run is one playing of a drill. Its methods may be called from any goroutine, and none waits.
type Run struct {
	town    *Town
	drill   *Drill
	options Options
	// stopped ends with Stop, and over once the result is final.
	stopped, over context.Context
	stop, finish  context.CancelFunc
	once          sync.Once

	// These belong to the goroutine that plays the timeline.
	random *rand.Rand
	driven time.Duration // up to when the units have moved

	// mu is taken after the town's, and by the units' callbacks.
	mu                     sync.Mutex
	clock                  clock
	began                  time.Time
	live, paused, hastened bool
	finished               bool
	hint                   string
	checks                 []*check
	events                 []Event
	faults                 []string
	seen                   witness
}

// clock is a drill's time, which runs at a rate. The zero value stands still.
type clock struct {
	base  time.Duration
	since time.Time
	rate  float64
}

func (c clock) at(now time.Time) time.Duration {
	return c.base + time.Duration(float64(now.Sub(c.since))*c.rate)
}

// Progress is a run at one moment.
type Progress struct {
	Clock        time.Duration
	Paused, Over bool
	// Hint is what to show the trainee now. It may be empty.
	Hint         string
	Expectations []Expectation
}

func newRun(t *Town, options Options) *Run {
	r := &Run{town: t, drill: options.Drill, options: options, random: rand.New(rand.NewPCG(options.Seed, 1)), seen: newWitness()}
	r.stopped, r.stop = context.WithCancel(context.Background())
	r.over, r.finish = context.WithCancel(context.Background())
	for _, s := range r.drill.goals() {
		r.checks = append(r.checks, &check{step: s, Expectation: Expectation{Text: s.text, Within: s.within, State: Pending}})
	}
	return r
}

// Begin starts the drill's clock and its timeline; sign the dispatcher in first. It returns nil for a town without a
// drill. A town plays its drill once, and Begin then returns the same run: to restart, start another town.
func (t *Town) Begin() *Run {
	if r := t.run; r != nil {
		r.once.Do(func() {
			r.change(func() { r.live, r.began = true, time.Now() })
			go r.play()
		})
	}
	return t.run
}

// change does something under the lock, and then sets the clock's rate to suit.
func (r *Run) change(do func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	do()
	now := time.Now()
	r.clock = clock{base: r.clock.at(now), since: now, rate: 1}
	if !r.live || r.paused {
		r.clock.rate = 0
	} else if r.hastened {
		r.clock.rate = r.options.Speed
	}
}

// now needs r.mu.
func (r *Run) now() time.Duration { return r.clock.at(time.Now()) }

// Pause stops the clock, the timeline and the units' driving. Calls go on, and what the dispatcher does still counts.
func (r *Run) Pause() { r.change(func() { r.paused = r.live }) }

// Resume ends a pause.
func (r *Run) Resume() { r.change(func() { r.paused = false }) }

// Stop ends the run early. The town stays as it is, and Done follows in a moment.
func (r *Run) Stop() {
	r.stop()
	r.once.Do(r.finish) // it never began
}

// Done is closed when the run is over, and its Result final.
func (r *Run) Done() <-chan struct{} { return r.over.Done() }

// Progress returns how the run stands.
func (r *Run) Progress() Progress {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := Progress{Clock: r.now(), Paused: r.paused, Over: r.over.Err() != nil, Hint: r.hint, Expectations: r.expectations()}
	if i := slices.IndexFunc(r.checks, func(c *check) bool { return c.watched && !c.Done && c.step.hint != "" }); i >= 0 {
		p.Hint = r.checks[i].step.hint
	}
	return p
}

func (r *Run) expectations() []Expectation {
	return mapped(r.checks, func(c *check) Expectation { return c.Expectation })
}

// Events returns the timeline so far, less its first skip events.
func (r *Run) Events(skip int) []Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.events[min(skip, len(r.events)):])
}

// Result returns how the drill has gone so far.
func (r *Run) Result() Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	result := Result{
		Name: r.drill.Name, Title: r.drill.Title, Brief: r.drill.Brief, Began: r.began, Length: r.now(), Speed: r.options.Speed, Seed: r.options.Seed,
		Finished: r.finished, Expectations: r.expectations(), Faults: slices.Clone(r.faults), Events: slices.Clone(r.events),
	}
	for _, s := range r.seen.spurts {
		talker := s.talker()
		result.Transmissions = append(result.Transmissions, Transmission{
			Talker: talker, Name: r.nameOf(talker), Dispatcher: r.isDispatcher(talker), Start: s.start, Frames: slices.Clone(s.frames),
		})
	}
	from := r.checks[0].Opened
	if result.FirstWords.Due = r.checks[0].Open; len(r.seen.alarms) > 0 {
		first := r.seen.alarms[0]
		from, result.FirstWords.Due = first.raised, true
		result.Acknowledge = Reaction{Due: true, Done: first.acknowledged.done, Took: max(0, first.acknowledged.at-first.raised)}
	}
	spoke := func(t Transmission) bool { return t.Dispatcher && t.Start >= from && len(t.Frames) >= shortestSpeech }
	if i := slices.IndexFunc(result.Transmissions, spoke); i >= 0 && result.FirstWords.Due {
		result.FirstWords.Done, result.FirstWords.Took = true, result.Transmissions[i].Start-from
	}
	return result
}

func (r *Run) tell(kind EventKind, who, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.note(kind, who, text)
}

// maxEvents bounds the timeline of a drill that is left running.
const maxEvents = 20_000

// note needs r.mu.
func (r *Run) note(kind EventKind, who, text string) {
	if r.live && len(r.events) < maxEvents {
		r.events = append(r.events, Event{At: r.now(), Kind: kind, Who: who, Text: text})
	}
}

// showHint needs r.mu.
func (r *Run) showHint(hint string) {
	if r.hint = cmp.Or(hint, r.hint); hint != "" {
		r.note(EventHint, "", hint)
	}
}

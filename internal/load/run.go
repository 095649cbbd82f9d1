package load

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// patience bounds each wait for the server.
const patience = 30 * time.Second

// run is a plan under way.
type run struct {
	Plan
	// epoch is what the times in speech packets count from.
	epoch   time.Time
	radios  []*radio
	readers sync.WaitGroup

	signIns, setups, rosters, grants, speech, reports, invitations Histogram
	expected, heard                                                atomic.Int64
	// status describes the present stage.
	status   atomic.Pointer[func() string]
	measured time.Duration

	mu           sync.Mutex
	failures     int
	firstFailure string
}

func newRun(plan Plan) *run {
	r := &run{Plan: plan, epoch: time.Now()}
	if r.Progress == nil {
		r.Progress = func(string) {}
	}
	if r.Timing == nil {
		r.Timing = func() func() { return func() {} }
	}
	r.stage(func() string { return "starting" })
	return r
}

func (r *run) stage(status func() string) { r.status.Store(&status) }

func (r *run) showProgress() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var showing sync.WaitGroup
	showing.Go(func() {
		for sleep(ctx, time.Second) {
			r.Progress((*r.status.Load())())
		}
	})
	return func() {
		cancel()
		showing.Wait()
	}
}

// measure runs work with a context that ends when the time is up, and shows one of the times meanwhile.
func (r *run) measure(ctx context.Context, what string, times *Histogram, work func(context.Context)) {
	began := time.Now()
	r.stage(func() string {
		t := times.Times()
		return fmt.Sprintf("%.0f of %.0f s: %d %s, median %.2f ms, p99 %.2f ms, failures %d",
			time.Since(began).Seconds(), r.Duration.Seconds(), t.Count, what, t.Median, t.P99, r.result().Failures)
	})
	ctx, cancel := context.WithTimeout(ctx, r.Duration)
	defer cancel()
	work(ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.measured = time.Since(began)
}

func (r *run) fail(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failures++; r.failures == 1 {
		r.firstFailure = err.Error()
	}
}

func (r *run) result() Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	expected := r.expected.Load()
	return Result{
		Format: 1, Scenario: r.Scenario, Radios: r.Radios, Calls: r.Calls, Size: r.Size, Consoles: r.Consoles,
		Seconds: float64(r.measured.Milliseconds()) / 1000,
		SignIn:  r.signIns.Times(), Setup: r.setups.Times(), Roster: r.rosters.Times(), Grant: r.grants.Times(),
		Speech: r.speech.Times(), Report: r.reports.Times(), Invitation: r.invitations.Times(),
		Packets:  Packets{Expected: expected, Lost: expected - r.heard.Load()},
		Failures: r.failures, FirstFailure: r.firstFailure,
	}
}

// sleep reports whether ctx lasted.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// each does work for 0 to n-1, so many at a time. It begins no more after an error, and returns the first.
func each(n, atOnce int, work func(i int) error) error {
	var next atomic.Int64
	var first atomic.Pointer[error]
	var workers sync.WaitGroup
	for range min(n, atOnce) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && first.Load() == nil; i = int(next.Add(1)) - 1 {
				if err := work(i); err != nil {
					first.CompareAndSwap(nil, &err)
				}
			}
		})
	}
	workers.Wait()
	if err := first.Load(); err != nil {
		return *err
	}
	return nil
}

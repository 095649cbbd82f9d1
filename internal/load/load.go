// Package load puts a server under the load of many real clients, and times what they experience.
package load

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"muster/client"
)

// Scenario is what the radios do.
type Scenario string

// The scenarios.
const (
	// Setup places the calls at once, ends them when all have joined, and begins again.
	Setup Scenario = "setup"
	// Floor has the participants of each call press PTT in turn, briefly.
	Floor Scenario = "floor"
	// Talk has somebody talking in every call all the time.
	Talk Scenario = "talk"
	// Areas calls areas of the map, which the radios enter and leave while they report their positions.
	Areas Scenario = "areas"
)

// MaxRadios is as many as one address has ports for, with room for their calls.
const MaxRadios = 20_000

// Plan describes a run.
type Plan struct {
	Scenario Scenario
	// Client says how the server is reached. Its ID and callbacks are not used.
	Client client.Config
	Domain string
	// Radios sign in. Those that no call needs stay idle or, in Areas, drive about.
	Radios int
	// Calls run at once, with Size participants each, the caller included.
	Calls, Size int
	// Consoles is how many participants of each call follow the directory and the roster.
	Consoles int
	Duration time.Duration
	// ReportPeriod is the time between a radio's reports in Areas. The default is 5 s.
	ReportPeriod time.Duration
	// SignInOver spreads the sign-ins, and with them the refreshes of the registrations. Zero is as fast as they go.
	SignInOver time.Duration
	// Progress, if set, is given a line each second.
	Progress func(string)
	// Timing, if set, is called as each timed stretch begins, and what it returns as that ends.
	Timing func() (end func())
}

// Check says what is wrong with the plan, if anything is.
func (p Plan) Check() error {
	if err := CheckDomain(p.Domain); err != nil {
		return err
	}
	switch {
	case !slices.Contains([]Scenario{Setup, Floor, Talk, Areas}, p.Scenario):
		return fmt.Errorf("%q is not a scenario: choose setup, floor, talk or areas", p.Scenario)
	case p.Calls < 1 || p.Calls > MaxRadios/2:
		return fmt.Errorf("the number of calls must be from 1 to %d", MaxRadios/2)
	case p.Size < 2 || p.Size > maxInvitees+1:
		return fmt.Errorf("a call's size must be from 2 to %d", maxInvitees+1)
	case p.Radios > MaxRadios:
		return fmt.Errorf("%d radios are more than the limit of %d", p.Radios, MaxRadios)
	case p.Radios < p.Calls*p.Size:
		return fmt.Errorf("%d calls of %d need %d radios, not %d", p.Calls, p.Size, p.Calls*p.Size, p.Radios)
	case p.Scenario == Areas && p.Radios < p.Calls*(p.Size+1):
		return fmt.Errorf("areas needs radios outside the calls too: at least %d in all", p.Calls*(p.Size+1))
	case p.Consoles < 0 || p.Consoles > p.Size:
		return fmt.Errorf("a call of %d cannot have %d consoles", p.Size, p.Consoles)
	case p.Duration <= 0:
		return errors.New("the duration must be more than zero")
	}
	return nil
}

// CheckDomain refuses a domain that cannot be part of an ID.
func CheckDomain(domain string) error {
	if id, err := client.ParseID("load1@" + domain); err != nil || id.Domain() != domain {
		return fmt.Errorf("%q is not a domain in lower case, such as mc.example", domain)
	}
	return nil
}

// Result is what a run has measured. Its JSON is musterctl's output.
type Result struct {
	Format   int      `json:"format"`
	Scenario Scenario `json:"scenario"`
	Radios   int      `json:"radios"`
	Calls    int      `json:"calls"`
	Size     int      `json:"size"`
	Consoles int      `json:"consoles"`
	Seconds  float64  `json:"seconds"`

	SignIn     Times `json:"sign_in,omitzero"`
	Setup      Times `json:"setup,omitzero"`
	Roster     Times `json:"roster,omitzero"`
	Grant      Times `json:"grant,omitzero"`
	Speech     Times `json:"speech,omitzero"`
	Report     Times `json:"report,omitzero"`
	Invitation Times `json:"invitation,omitzero"`

	Packets Packets `json:"packets,omitzero"`
	// Failures counts what should have happened and did not, and FirstFailure describes one.
	Failures     int    `json:"failures"`
	FirstFailure string `json:"first_failure,omitempty"`
}

// Err describes the failures, if there were any.
func (r Result) Err() error {
	if r.Failures == 0 {
		return nil
	}
	return fmt.Errorf("failures: %d; the first: %s", r.Failures, r.FirstFailure)
}

// Packets counts speech, once for each listener.
type Packets struct {
	Expected int64 `json:"expected"`
	Lost     int64 `json:"lost"`
}

// Run carries out a plan. Ending ctx cuts the measuring short. An error means that it never began.
func Run(ctx context.Context, plan Plan) (Result, error) {
	if err := plan.Check(); err != nil {
		return Result{}, err
	}
	const spare = 100 // beside two sockets for each radio, and two more while it is in a call
	if err := checkFiles(2*plan.Radios + 2*plan.Calls*(plan.Size+2) + spare); err != nil {
		return Result{}, err
	}
	r := newRun(plan)
	defer r.showProgress()()
	defer r.signOff()
	if err := r.signIn(ctx); err != nil {
		return Result{}, err
	}
	play := map[Scenario]func(context.Context) error{Setup: r.setUps, Floor: r.presses, Talk: r.speeches, Areas: r.drives}[plan.Scenario]
	if err := play(ctx); err != nil {
		return Result{}, err
	}
	return r.result(), nil
}

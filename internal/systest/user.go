package systest

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"muster/client"
)

// User is a registered client that remembers its events and the speech that it hears.
type User struct {
	*client.Client
	t        testing.TB
	observes bool
	// passed holds the events that were read but not yet asked for.
	passed []client.Event

	mu    sync.Mutex
	heard []client.Packet
}

// Manual makes a user answer by hand.
func Manual(c *client.Config) { c.AnswerMode = client.Manual }

// Observing makes a user follow the directory and every roster.
func Observing(c *client.Config) { c.Observe = true }

// OverUDP makes a user signal over UDP.
func OverUDP(c *client.Config) { c.Transport = client.UDP }

// SignIn registers a user of the sample system until the test ends.
func (s *System) SignIn(name string, changes ...func(*client.Config)) *User {
	s.t.Helper()
	return SignInAt(s.t, s.Addr().String(), ID(name), changes...)
}

// SignInAt is SignIn for any server and user.
func SignInAt(t testing.TB, server string, id client.ID, changes ...func(*client.Config)) *User {
	t.Helper()
	u := SignInWithoutDirectory(t, server, id, changes...)
	if u.observes {
		Eventually(t, "the directory has come", func() bool { return u.System().Known })
	}
	return u
}

// SignInWithoutDirectory is SignInAt for a server that may have neither a directory nor a user profile.
func SignInWithoutDirectory(t testing.TB, server string, id client.ID, changes ...func(*client.Config)) *User {
	t.Helper()
	u := &User{t: t}
	cfg := client.Config{Server: server, ID: id, Password: PasswordOf(id.User()), OnSpeech: u.hear}
	for _, change := range changes {
		change(&cfg)
	}
	var err error
	if u.Client, err = client.New(cfg); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = u.Close() })
	Await[client.Registered](u)
	u.observes = cfg.Observe
	return u
}

func (u *User) hear(_ *client.Call, p client.Packet) {
	u.mu.Lock()
	defer u.mu.Unlock()
	p.Payload = slices.Clone(p.Payload)
	u.heard = append(u.heard, p)
}

// Heard returns the speech packets so far, of all calls.
func (u *User) Heard() []client.Packet {
	u.mu.Lock()
	defer u.mu.Unlock()
	return slices.Clone(u.heard)
}

// HeardText returns the payloads so far, separated by spaces, for tests that send words as frames.
func (u *User) HeardText() string {
	var words []string
	for _, p := range u.Heard() {
		words = append(words, string(p.Payload))
	}
	return strings.Join(words, " ")
}

// Hears waits until the user has heard exactly these words.
func (u *User) Hears(words string) {
	u.t.Helper()
	Eventually(u.t, fmt.Sprintf("%s hears %q", u.ID(), words), func() bool { return len(u.HeardText()) >= len(words) })
	if got := u.HeardText(); got != words {
		u.t.Fatalf("%s heard %q, want %q", u.ID(), got, words)
	}
}

// Await returns the user's oldest event of type E that meets the conditions and has not been returned before.
func Await[E client.Event](u *User, conditions ...func(E) bool) E {
	u.t.Helper()
	wanted := func(ev client.Event) bool {
		e, ok := ev.(E)
		return ok && !slices.ContainsFunc(conditions, func(holds func(E) bool) bool { return !holds(e) })
	}
	if i := slices.IndexFunc(u.passed, wanted); i >= 0 {
		ev := u.passed[i]
		u.passed = slices.Delete(u.passed, i, i+1)
		return ev.(E)
	}
	for ev := range u.Events(Context(u.t)) {
		if wanted(ev) {
			return ev.(E)
		}
		u.passed = append(u.passed, ev)
	}
	var none E
	u.t.Fatalf("%s never got the %T that was awaited. Its other events:\n%s", u.ID(), none, u.history())
	return none
}

// Finish closes the user and returns the events that nobody awaited.
func (u *User) Finish() []client.Event {
	_ = u.Close()
	return slices.AppendSeq(u.passed, u.Events(Context(u.t)))
}

func (u *User) history() string {
	var b strings.Builder
	for _, ev := range u.passed {
		fmt.Fprintf(&b, "  %T%+v\n", ev, ev)
	}
	return b.String()
}

// Place places a call without waiting for it.
func (u *User) Place(request client.CallRequest) *client.Call {
	u.t.Helper()
	call, err := u.Call(request)
	if err != nil {
		u.t.Fatal(err)
	}
	return call
}

// Joins waits for the user's next call to be established.
func (u *User) Joins() *client.Call {
	u.t.Helper()
	return Await[client.CallEstablished](u).Call
}

// Gather calls the others and returns each user's side of the call, the caller's first, once the caller sees all joined.
func (u *User) Gather(others ...*User) []*client.Call {
	u.t.Helper()
	var request client.CallRequest
	for _, other := range others {
		request.Invite = append(request.Invite, other.ID())
	}
	u.Place(request)
	calls := []*client.Call{u.Joins()}
	for _, other := range others {
		calls = append(calls, other.Joins())
		u.Sees(calls[0], other.ID(), client.Joined)
	}
	return calls
}

// Sees waits until the user's roster of a call shows someone in a state.
func (u *User) Sees(call *client.Call, who client.ID, state client.Attendance) {
	u.t.Helper()
	seen := false
	defer func() {
		if !seen {
			u.t.Logf("the roster: %+v", call.State().Participants)
		}
	}()
	Eventually(u.t, fmt.Sprintf("%s sees %s as %s", u.ID(), who, state), func() bool {
		seen = slices.ContainsFunc(call.State().Participants, func(p client.Participant) bool { return p.ID == who && p.State == state })
		return seen
	})
}

// Floor waits until a call's floor is in a state, and returns it.
func (u *User) Floor(call *client.Call, state client.FloorState) (floor client.Floor) {
	u.t.Helper()
	Eventually(u.t, fmt.Sprintf("the floor of %s is %s", u.ID(), state), func() bool {
		floor = call.State().Floor
		return floor.State == state
	})
	return floor
}

// Says takes the floor, sends each word as a frame and lets go.
func (u *User) Says(call *client.Call, words string) {
	u.t.Helper()
	call.Press()
	Eventually(u.t, fmt.Sprintf("%s may talk", u.ID()), func() bool { return call.State().Floor.State == client.FloorTalking })
	for word := range strings.FieldsSeq(words) {
		call.Send([]byte(word))
	}
	call.Release()
}

// Ends waits for a call to end, for a reason.
func (u *User) Ends(call *client.Call, reason client.EndReason) client.Ending {
	u.t.Helper()
	ended := Await(u, func(ev client.CallEnded) bool { return ev.Call == call })
	if ended.Reason != reason {
		u.t.Fatalf("the call of %s ended with %s (%v), want %s", u.ID(), ended.Reason, ended.Err, reason)
	}
	return ended.Ending
}

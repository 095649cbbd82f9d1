package e2e

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func invite(names ...string) client.CallRequest { return client.CallRequest{Invite: IDs(names...)} }

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// refused waits for a call to be refused with a status and a warning, and returns the sentence for the user.
func refused(t *testing.T, u *User, call *client.Call, status, warning int) string {
	t.Helper()
	return refusedWith(t, u.Ends(call, client.EndRefused).Err, status, warning)
}

func refusedWith(t *testing.T, err error, status, warning int) string {
	t.Helper()
	refusal, ok := errors.AsType[*client.RefusedError](err)
	if !ok || refusal.Status != status || refusal.Warning != warning {
		t.Fatalf("refused with %v, want status %d and warning %d", err, status, warning)
	}
	return refusal.Sentence()
}

func contains(t *testing.T, what, text string, wanted ...string) {
	t.Helper()
	for _, w := range wanted {
		if !strings.Contains(text, w) {
			t.Errorf("%s lacks %q:\n%s", what, w, text)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var (
	commander = ID("incident-commander")
	yard      = client.Point{Lat: 48.1, Lon: 7.85}
)

// north returns the point so many metres north of the yard.
func north(metres float64) client.Point { return yard.Move(0, metres) }

func around(p client.Point, metres int) string {
	return fmt.Sprintf("circle:%f;%f;%d", p.Lat, p.Lon, metres)
}

// at signs a user in at a position.
func at(t *testing.T, s *System, name string, p client.Point, changes ...func(*client.Config)) *User {
	t.Helper()
	u := s.SignIn(name, changes...)
	drives(t, u, p)
	return u
}

func drives(t *testing.T, u *User, to client.Point) {
	t.Helper()
	must(t, u.ReportPosition(Context(t), to))
}

func quickAck(c *config.Config) { c.Adhoc.AckTimeout = 300 * time.Millisecond }

// lasting keeps a call going with only its caller in it.
func lasting(c *config.Config) { c.Adhoc.MinParticipants = 1 }

// profileOf gives a user a profile of their own, and returns it to be changed.
func profileOf(c *config.Config, name string) *config.Profile {
	u := c.Users[slices.IndexFunc(c.Users, func(u *config.User) bool { return u.ID == ID(name) })]
	u.Profile = new(*u.Profile)
	u.Profile.Rights = slices.Clone(u.Profile.Rights)
	return u.Profile
}

func without(name string, right mcptt.Right) func(*config.Config) {
	return func(c *config.Config) {
		p := profileOf(c, name)
		p.Rights = slices.DeleteFunc(p.Rights, func(r mcptt.Right) bool { return r == right })
	}
}

// line returns someone's line of a call's roster, which is the zero value if they have none.
func line(call *client.Call, who client.ID) client.Participant {
	for _, p := range call.State().Participants {
		if p.ID == who {
			return p
		}
	}
	return client.Participant{}
}

// gotNothing closes a user, and fails if it ever had an event of type E that was not awaited.
func gotNothing[E client.Event](t *testing.T, u *User) {
	t.Helper()
	for _, ev := range u.Finish() {
		if _, ok := ev.(E); ok {
			t.Errorf("%s got %T%+v", u.ID(), ev, ev)
		}
	}
}

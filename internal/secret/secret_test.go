package secret

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/zalando/go-keyring"

	"muster/internal/atomicfile"
	"muster/internal/promise"
)

func roundTrip(t *testing.T, s *Store, password string, want Place) {
	t.Helper()
	if place, err := s.Set(t.Context(), "k", password); err != nil || place != want {
		t.Fatalf("kept in %q, %v; want %q", place, err, want)
	}
	if got, err := s.Get(t.Context(), "k", want); err != nil || got != password {
		t.Fatalf("got %q, %v", got, err)
	}
}

func TestTwoFoldersShareNoKeyringEntry(t *testing.T) {
	keyring.MockInit()
	one, other := New(t.TempDir(), true), New(t.TempDir(), true)
	roundTrip(t, one, "first", InKeyring)
	roundTrip(t, other, "second", InKeyring)
	if err := other.Delete(t.Context(), "k", InKeyring); err != nil {
		t.Fatal(err)
	}
	if _, err := other.Get(t.Context(), "k", InKeyring); !errors.Is(err, keyring.ErrNotFound) {
		t.Errorf("after deleting: %v", err)
	}
	if got, _ := one.Get(t.Context(), "k", InKeyring); got != "first" {
		t.Errorf("got %q", got)
	}
	if _, err := os.Stat(one.path); err == nil {
		t.Error("there is a file as well")
	}
}

func TestWithoutAKeyringOnlyTheUserCanReadTheFile(t *testing.T) {
	keyring.MockInitWithError(errors.New("no such service"))
	s := New(t.TempDir(), true)
	roundTrip(t, s, "pässword", InFile)
	if info, err := os.Stat(s.path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("%v, %v", info, err)
	}
	keyring.MockInit()
	roundTrip(t, s, "another", InKeyring)
	if data, _ := os.ReadFile(s.path); strings.Contains(string(data), "pässword") {
		t.Error("the old password stays in the file")
	}
}

type hungRing struct {
	ring
	until <-chan struct{}
}

func (h hungRing) Set(_, _, _ string) error { <-h.until; return nil }

func TestAKeyringThatHangsIsGivenUp(t *testing.T) {
	s := New(t.TempDir(), false)
	s.ring, s.patience = hungRing{until: t.Context().Done()}, time.Millisecond
	roundTrip(t, s, "password", InFile)
}

func TestSampleOpensAndANewerFileIsLeftAlone(t *testing.T) {
	if got, err := New(filepath.Dir(promise.Sample("secrets.json")), false).Get(t.Context(), "k3x7q2mfa5bd", InFile); got != "a sample, and no real password" {
		t.Errorf("got %q, %v", got, err)
	}
	s := New(t.TempDir(), false)
	if err := os.WriteFile(s.path, []byte(`{"version": 2}`), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := s.Set(t.Context(), "k", "password")
	if data, _ := os.ReadFile(s.path); !errors.Is(err, atomicfile.ErrNewer) || string(data) != `{"version": 2}` {
		t.Errorf("%v, and the file holds %s", err, data)
	}
}

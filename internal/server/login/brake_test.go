package login

import (
	"fmt"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"github.com/icholy/digest"

	"muster/internal/mcptt"
)

func answering(t *testing.T, header string, from netip.Addr, id mcptt.ID, password string, count int) Attempt {
	t.Helper()
	challenge, err := digest.ParseChallenge(header)
	if err != nil {
		t.Fatal(err)
	}
	credentials, _ := digest.Digest(challenge, digest.Options{Method: "GET", URI: "/", Username: id.User(), Password: password, Count: count})
	return Attempt{User: id, From: from, Method: "GET", Authorization: []string{credentials.String()}}
}

func TestGuessingIsSlowedAndLocksNobodyOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := NewGateFor(user, "right", "mc.example", []Algorithm{SHA256})
		const colleague, newcomer = "sip:desk2@mc.example", "sip:desk3@mc.example"
		g.passwords.Set(colleague, "right", g.algorithms)
		g.passwords.Set(newcomer, "right", g.algorithms)
		try := func(from netip.Addr, id mcptt.ID, password string) Verdict {
			return g.Check(answering(t, g.challenge(from), from, id, password, 1))
		}
		for range 2 * freeTries {
			want(t, "a forged source", g.Check(answering(t, g.challenge(elsewhere), here, user, "guess", 1)), Stale)
		}
		own := g.challenge(here)
		want(t, "signing in", g.Check(answering(t, own, here, user, "right", 1)), Right)

		guesses := 0
		for count := 2; count < 3600; count++ {
			time.Sleep(time.Second)
			for try(here, user, "guess") == Wrong {
				guesses++
			}
			refresh := answering(t, own, here, user, "right", count)
			verdict := g.Check(refresh)
			if verdict == Stale {
				own = g.Challenges(refresh, verdict)[0]
				verdict = g.Check(answering(t, own, here, user, "right", count))
			}
			if verdict != Right {
				t.Fatalf("after %d s a device that is signed in behind the same NAT gets verdict %d", count, verdict)
			}
			if count == 20 {
				want(t, "a colleague behind the same NAT", try(here, colleague, "right"), Right)
			}
		}
		if guesses < 240 || guesses > 250 {
			t.Errorf("%d guesses in an hour", guesses)
		}
		want(t, "a right guess", try(here, user, "right"), Slowed)
		want(t, "the user, from elsewhere", try(elsewhere, user, "right"), Right)

		for i := 0; try(here, mcptt.ID(fmt.Sprintf("sip:u%d@mc.example", i)), "guess") == Wrong; i++ {
			if i > freeTriesInAll {
				t.Fatal("guessing at one user after another is not slowed")
			}
		}
		want(t, "one who has signed in from there", try(here, colleague, "right"), Right)
		want(t, "a newcomer", try(here, newcomer, "right"), Slowed)
		time.Sleep(longestWait)
		want(t, "the newcomer, later", try(here, newcomer, "right"), Right)
		want(t, "the user, later", try(here, user, "right"), Right)
	})
}

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/server"
	. "muster/internal/systest"
)

func TestAReloadHangsUpOnAPartnerWhoseCAIsGone(t *testing.T) {
	for name, terms := range map[string]string{"alone": "", "with other terms": sharing} {
		t.Run(name, func(t *testing.T) {
			ca, other := NewCA(t), NewCA(t)
			city, county := newAgency(t, "City"), newAgency(t, "County")
			city.overTLS(ca.Issue(time.Hour, "city.example", "127.0.0.1"))
			county.overTLS(ca.Issue(time.Hour, "county.example", "127.0.0.1"))
			trusted := filepath.Join(t.TempDir(), "county-ca.crt")
			trust := func(authorities ...*CA) {
				var all []byte
				for _, authority := range authorities {
					pem, err := os.ReadFile(authority.File)
					must(t, err)
					all = append(all, pem...)
				}
				must(t, os.WriteFile(trusted, all, 0o600))
			}
			trust(ca)
			city.partner(county, fmt.Sprintf("transport = 'tls'\nca = %q", trusted))
			county.partner(city, fmt.Sprintf("transport = 'tls'\nca = %q", ca.File))
			county.serve()
			var log transcript
			s, err := server.Start(city.config(), server.Options{Logger: debugLog(&log)})
			must(t, err)
			t.Cleanup(s.Close)
			overTLS := func(c *client.Config) { c.Transport, c.CAFile = client.TLS, ca.File }
			desk, guest := city.signIn("desk", overTLS), county.signIn("engine1", overTLS)
			stillRuns := runningCall(t, desk, guest)

			trust(ca, other)
			must(t, s.Reload(city.config()))
			stillRuns()

			trust(other)
			city.more += terms
			must(t, s.Reload(city.config()))
			Eventually(t, "the log says why", func() bool { return strings.Contains(log.String(), "partner is not trusted") })
			Await[client.CallEnded](guest)
			medic := city.signIn("medic1", overTLS)
			out := medic.Place(client.CallRequest{Invite: []client.ID{guest.ID()}})
			contains(t, "the refusal", medic.Ends(out, client.EndRefused).Err.Error(), "has not proved who it is")
		})
	}
}

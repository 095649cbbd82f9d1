package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"muster/internal/idp"
	"muster/internal/systest"
	"muster/internal/systest/idptest"
)

func TestTheBrowserIsNeededOnceAndNoTokenIsPrinted(t *testing.T) {
	ca, dir := systest.NewCA(t), t.TempDir()
	provider := idptest.Start(t, ca)
	s, opened := systest.Start(t, ca.Serves, provider.Serves), 0
	openBrowser = func(page string) error { opened++; return provider.Browser("desk1")(page) }
	t.Cleanup(func() { openBrowser = idp.OpenBrowser })
	pcap := filepath.Join(dir, "trace.pcap")
	args := []string{"--server", s.TLSAddr().String(), "--transport", "TLS", "--config-dir", dir, "--no-keyring", "--duration", "10ms", "--json", "--trace", pcap}
	startRadio(t, s, "desk1", args...).exits(1, "unknown CA")
	args = append(args, "--ca", ca.File)
	startRadio(t, s, "desk1", append(args, "--login", "card")...).exits(2, "--login")
	for range 3 {
		p := startRadio(t, s, "desk1", append(args, "--login", "browser")...)
		p.exits(0, "")
		p.printedOnlyJSON()
		trace, _ := os.ReadFile(pcap)
		if !strings.Contains(string(trace), "mcptt-access-token") {
			t.Error("the trace lacks the REGISTER")
		}
		for _, secret := range append(provider.Secrets(), "eyJhbGci") { // as each JWT begins
			if strings.Contains(p.stdout.String()+p.stderr.String()+string(trace), secret) {
				t.Errorf("%s is given away", secret)
			}
		}
	}
	if opened != 1 {
		t.Errorf("the browser was opened %d times", opened)
	}
}

package e2e

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	. "muster/internal/systest"
)

type flow struct{ from, to netip.AddrPort }

// bodies returns the bodies of every SIP message.
func bodies(t *testing.T, c *Capture) body.Parts {
	t.Helper()
	streams := map[flow][]byte{}
	for _, p := range c.Packets() {
		if p.Channel == mcptt.SIPOverTCP {
			streams[flow{p.From, p.To}] = append(streams[flow{p.From, p.To}], p.Data...)
		}
	}
	var all body.Parts
	for _, stream := range streams {
		for reader := bufio.NewReader(bytes.NewReader(stream)); ; {
			m, err := readMessage(reader)
			if errors.Is(err, io.EOF) {
				break
			}
			parts, splitErr := body.Split(m.header.Get("Content-Type"), []byte(m.body))
			if err = errors.Join(err, splitErr); err != nil {
				t.Fatal(err)
			}
			all = append(all, parts...)
		}
	}
	return all
}

// validate has xmllint check the info and location bodies against 3GPP's schemas, and returns their text.
func validate(t *testing.T, parts body.Parts) (checked string) {
	t.Helper()
	args := []string{"--nonet", "--noout", "--schema", filepath.Join(SpecDir(t), "xsd", "mcptt-all.xsd")}
	dir, count := t.TempDir(), 0
	for _, part := range parts {
		if part.Type == body.TypeInfo || part.Type == body.TypeLocation {
			count, checked = count+1, checked+string(part.Data)
			args = append(args, filepath.Join(dir, fmt.Sprint(count, ".xml")))
			if err := os.WriteFile(args[len(args)-1], part.Data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	if out, err := exec.CommandContext(t.Context(), "xmllint", args...).CombinedOutput(); err != nil {
		t.Errorf("xmllint: %v\n%s", err, out)
	}
	return checked
}

// Package vectortest reads published test values for the tests of the key packages.
package vectortest

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// Hex is octets that JSON gives in hexadecimal.
type Hex []byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = hex.DecodeString(string(text))
	return err
}

// Read decodes a file in the folder vectors of MUSTER_SPEC_DIR, and skips the test if that variable is not set.
func Read[T any](t testing.TB, name string) (values T) {
	t.Helper()
	dir := os.Getenv("MUSTER_SPEC_DIR")
	if dir == "" {
		t.Skip("MUSTER_SPEC_DIR does not name a folder with the published test values")
	}
	data, err := os.ReadFile(filepath.Join(dir, "vectors", name))
	if err == nil {
		err = json.Unmarshal(data, &values)
	}
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// Want fails the test unless got is want, which must not be empty.
func Want(t testing.TB, what string, got, want []byte) {
	t.Helper()
	if len(want) == 0 || !bytes.Equal(got, want) {
		t.Errorf("%s is %x, want %x", what, got, want)
	}
}

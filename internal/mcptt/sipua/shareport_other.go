//go:build !unix

package sipua

import "syscall"

// sharePort sets nothing on Windows, where SO_REUSEADDR would let any other program take the port over.
func sharePort(string, string, syscall.RawConn) error { return nil }

//go:build unix

package sipua

import "syscall"

// sharePort lets a listener take the port of the connection that is being made.
func sharePort(_, _ string, conn syscall.RawConn) error {
	return conn.Control(func(fd uintptr) { _ = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1) })
}

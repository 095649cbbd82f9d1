package systest

import (
	"net"
	"testing"
)

// Unchanged lets bytes through an [Intercept].
func Unchanged(data []byte) []byte { return data }

// Intercept stands between one client and its server, and shows or changes what passes each way. It returns the
// address for the client.
func Intercept(t testing.TB, server string, up, down func([]byte) []byte) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	far, err := net.Dial("tcp", server)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = listener.Close(), far.Close() })
	pass := func(to, from net.Conn, change func([]byte) []byte) {
		defer to.Close()
		for buf := make([]byte, 1<<16); ; {
			n, err := from.Read(buf)
			if _, failure := to.Write(change(buf[:n])); err != nil || failure != nil {
				return
			}
		}
	}
	go func() {
		if near, err := listener.Accept(); err == nil {
			go pass(near, far, down)
			pass(far, near, up)
		}
	}()
	return listener.Addr().String()
}

//go:build cgo && !linux

package audio

// thread has work to do only on Linux.
type thread struct{}

func (*thread) note()                   {}
func (*thread) nudgeDuring(work func()) { work() }

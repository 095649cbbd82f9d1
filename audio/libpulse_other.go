//go:build cgo && !linux

package audio

func pulseRefuses() bool { return false }

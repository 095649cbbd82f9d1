//go:build unix

package atomicfile

import (
	"os"
	"syscall"
)

// keepOwner gives file the owner of the one that it will replace, so that a service can still read what root has changed.
func keepOwner(file *os.File, replaced string) {
	if info, err := os.Lstat(replaced); err == nil && os.Geteuid() == 0 {
		if old, ok := info.Sys().(*syscall.Stat_t); ok {
			_ = file.Chown(int(old.Uid), int(old.Gid)) // some file systems have no owners
		}
	}
}

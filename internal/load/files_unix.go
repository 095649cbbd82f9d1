//go:build unix

package load

import (
	"fmt"
	"syscall"
)

// checkFiles refuses a plan that would run out of descriptors half way, which would look like the server's fault.
func checkFiles(need int) error {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) == nil && uint64(need) > uint64(limit.Cur) { //nolint:unconvert // signed on some systems
		return fmt.Errorf("these radios need %d open files and the limit is %d; raise it with ulimit -n", need, limit.Cur)
	}
	return nil
}

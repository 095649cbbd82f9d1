//go:build unix

package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestRootLeavesAFileWithItsOwner(t *testing.T) {
	const service = 4321
	path := filepath.Join(t.TempDir(), "passwords.json")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chown(path, service, service)); err != nil {
		t.Skip("only root can give a file away:", err)
	}
	if err := Save(path, struct{ Version int }{1}); err != nil {
		t.Fatal(err)
	}
	var after syscall.Stat_t
	if err := syscall.Stat(path, &after); err != nil || after.Uid != service || after.Size == 0 || after.Mode&0o777 != 0o600 {
		t.Errorf("owner %d, mode %o, %d bytes: %v", after.Uid, after.Mode, after.Size, err)
	}
}

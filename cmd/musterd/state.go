package main

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// claimStateDir keeps a second server out of a folder, where each would overwrite the other's open emergencies.
// A folder that cannot be written stops nothing, but shows now and not at the first emergency.
func claimStateDir(dir string, log *slog.Logger) (release func(), err error) {
	lock, free := flock.New(filepath.Join(dir, "musterd.lock")), false
	if err = os.MkdirAll(dir, 0o700); err == nil {
		free, err = lock.TryLock()
	}
	if err != nil {
		log.Error("the state folder cannot be used, so open emergencies may not outlast a restart", "error", err)
	} else if !free {
		return nil, fmt.Errorf("another musterd is using %s; stop that one, or give this one its own --state-dir", dir)
	}
	return func() { _ = lock.Close() }, nil
}

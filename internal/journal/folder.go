package journal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// connect opens the database if it is not open, and again if another console has replaced it.
func (w *writer) connect() error {
	if w.db != nil && !w.db.replaced() {
		return nil
	}
	w.disconnect()
	path := filepath.Join(w.dir, databaseName)
	if err := refuseNewer(path); err != nil {
		return err
	}
	if err := w.takeLock(); err != nil {
		return err
	}
	var err error
	if w.db, err = openDatabase(path); err == nil {
		err = w.recover()
	}
	if err != nil {
		if !isDamage(err) { // setAside needs to know which file it was
			w.disconnect()
		}
		return err
	}
	for _, call := range w.calls { // the database may be a new one
		w.save(callRow{call, w.run}.put)
	}
	for _, t := range w.tapes {
		w.saveTape(t)
	}
	return nil
}

func (w *writer) disconnect() {
	if w.db != nil {
		_ = w.db.Close() // all that was committed is in the write-ahead log
		w.db = nil
	}
}

// setAside renames a damaged database, so that a new one is begun. The recordings stay, and get new entries.
func (w *writer) setAside() error {
	db := w.db
	if w.disconnect(); db == nil || db.replaced() {
		return nil
	}
	aside := filepath.Join(w.dir, "damaged-"+time.Now().UTC().Format("20060102-150405.000")+".db")
	for _, suffix := range []string{"-wal", "-shm", ""} {
		if err := os.Rename(db.path+suffix, aside+suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	w.notify(Notice{Text: "The journal was damaged, so a new one has been begun. The recordings are kept, and the damaged file is " + aside})
	return nil
}

func (j *Journal) lockPath(run string) string {
	return filepath.Join(j.dir, "running", filepath.Base(run)+".lock")
}

// takeLock shows other consoles that this run is alive. The system lets go of the lock when the process dies.
func (w *writer) takeLock() error {
	path := w.lockPath(w.run)
	if _, err := os.Stat(path); err == nil && w.lock != nil {
		return nil
	}
	w.unlock()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	lock := flock.New(path)
	if err := lock.Lock(); err != nil {
		return err
	}
	w.lock = lock
	return nil
}

func (w *writer) unlock() {
	if w.lock != nil {
		_ = errors.Join(w.lock.Close(), os.Remove(w.lock.Path())) // one left behind counts as dead
		w.lock = nil
	}
}

// removeDeadLocks spares a new file, whose run may be about to lock it.
func (w *writer) removeDeadLocks() {
	files, _ := os.ReadDir(filepath.Dir(w.lockPath(w.run)))
	for _, file := range files {
		if info, err := file.Info(); err == nil && time.Since(info.ModTime()) > time.Minute {
			w.alive(strings.TrimSuffix(file.Name(), ".lock"))
		}
	}
}

// alive reports whether a run still has the folder open. In doubt it has. It removes a dead run's lock.
func (w *writer) alive(run string) bool {
	if run == w.run {
		return true
	}
	lock := flock.New(w.lockPath(run), flock.SetFlag(os.O_RDWR))
	free, err := lock.TryLock()
	if free {
		_ = errors.Join(lock.Close(), os.Remove(lock.Path()))
	}
	return !free && !errors.Is(err, fs.ErrNotExist)
}

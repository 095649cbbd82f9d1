package journal

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

const (
	databaseName  = "journal.db"
	schemaVersion = 1
	// checkedBytes is the size up to which a database is checked whole on opening. In a larger one that would hold up
	// recording, so damage is found when it is met.
	checkedBytes = 16 << 20
)

// Times are milliseconds since 1970. run is set while a call or a recording is open, and words is for searching.
const schema = `
CREATE TABLE calls (
	id TEXT PRIMARY KEY, title TEXT NOT NULL DEFAULT '', group_id TEXT NOT NULL DEFAULT '', kind TEXT NOT NULL DEFAULT '',
	started INTEGER NOT NULL, ended INTEGER, run TEXT, words TEXT NOT NULL DEFAULT '', desk TEXT NOT NULL DEFAULT ''
) STRICT;
CREATE INDEX calls_by_end ON calls (ended);
CREATE TABLE entries (
	id INTEGER PRIMARY KEY, time INTEGER NOT NULL, kind TEXT NOT NULL, severity TEXT NOT NULL, call TEXT NOT NULL,
	unit TEXT NOT NULL, unit_name TEXT NOT NULL, text TEXT NOT NULL, words TEXT NOT NULL,
	turn TEXT, recording TEXT, duration_ms INTEGER NOT NULL, bytes INTEGER NOT NULL, run TEXT
) STRICT;
CREATE INDEX entries_by_time ON entries (time);
CREATE INDEX entries_by_call ON entries (call, time);
CREATE UNIQUE INDEX entries_by_turn ON entries (turn) WHERE turn IS NOT NULL;
CREATE UNIQUE INDEX entries_by_recording ON entries (recording) WHERE recording IS NOT NULL;
CREATE INDEX entries_sizes ON entries (bytes) WHERE bytes > 0;
CREATE INDEX entries_open ON entries (run) WHERE run IS NOT NULL;
`

var errDamaged = errors.New("the journal is damaged")

type database struct {
	*sql.DB
	path string
	// file is the one that was opened. Another console may put a new one in its place.
	file fs.FileInfo
}

func openSQL(path, query string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query}
	return sql.Open("sqlite", address.String())
}

// refuseNewer looks without locking or recovering, which would change files.
func refuseNewer(path string) error {
	db, err := openSQL(path, "mode=ro&immutable=1")
	if err != nil {
		return err
	}
	defer db.Close()
	var version int
	_ = db.QueryRow("PRAGMA user_version").Scan(&version) // if it is missing or damaged, opening it says so
	return checkVersion(version)
}

func checkVersion(version int) error {
	if version > schemaVersion {
		return fmt.Errorf("%w (format %d; this one reads %d)", ErrNewer, version, schemaVersion)
	}
	return nil
}

// openDatabase returns a database to close even with an error, if it got as far as opening one.
func openDatabase(path string) (*database, error) {
	// SQLite would make the file readable by all, and gives its other files the mode of this one.
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600); err == nil {
		_ = file.Close()
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	handle, err := openSQL(path, "_txlock=immediate&_pragma=busy_timeout(200)&_pragma=synchronous(full)&_pragma=secure_delete(on)")
	if err != nil {
		return nil, err
	}
	db := &database{handle, path, info}
	return db, db.prepare()
}

func (db *database) prepare() error {
	var version int
	if err := db.QueryRow("PRAGMA user_version").Scan(&version); err != nil {
		return err
	}
	if err := checkVersion(version); err != nil {
		return err
	}
	if db.file.Size() <= checkedBytes {
		var verdict string
		if err := db.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err != nil {
			return err
		} else if verdict != "ok" {
			return errDamaged
		}
	}
	if version == schemaVersion {
		_, err := db.Exec("PRAGMA journal_mode = wal")
		return err
	}
	if _, err := db.Exec("PRAGMA auto_vacuum = full; PRAGMA journal_mode = wal"); err != nil {
		return err
	}
	return db.apply(createSchema)
}

func createSchema(tx *sql.Tx) error {
	var version, tables int
	switch err := tx.QueryRow("SELECT user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_user_version").Scan(&version, &tables); {
	case err != nil:
		return err
	case version > 0: // another console was quicker
		return checkVersion(version)
	case tables > 0:
		return errDamaged
	}
	_, err := tx.Exec(fmt.Sprintf("%s PRAGMA user_version = %d", schema, schemaVersion))
	return err
}

func (db *database) apply(changes ...change) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	for _, c := range changes {
		if err := c(tx); err != nil {
			_ = tx.Rollback() // SQLite may have done so already
			return err
		}
	}
	return tx.Commit()
}

func (db *database) replaced() bool {
	info, err := os.Stat(db.path)
	return err != nil || !os.SameFile(info, db.file)
}

// collect runs a query, and reads each row into the fields that fields names.
func collect[T any](rows *sql.Rows, err error, fields func(*T) []any) ([]T, error) {
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var one T
		if err := rows.Scan(fields(&one)...); err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, rows.Err()
}

func single[T any](value *T) []any { return []any{value} }

func codeOf(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xff
	}
	return codes.SQLITE_OK
}

func isBusy(err error) bool { return codeOf(err) == codes.SQLITE_BUSY }

func isDamage(err error) bool {
	code := codeOf(err)
	// The statements are fixed, so one that cannot be compiled has lost a table.
	lostTable := code == codes.SQLITE_ERROR && (strings.Contains(err.Error(), "no such") || strings.Contains(err.Error(), "unsupported file format"))
	return code == codes.SQLITE_CORRUPT || code == codes.SQLITE_NOTADB || lostTable || errors.Is(err, errDamaged)
}

func isFull(err error) bool {
	const windowsDiskFull = syscall.Errno(112)
	return codeOf(err) == codes.SQLITE_FULL || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) ||
		runtime.GOOS == "windows" && errors.Is(err, windowsDiskFull)
}

// cause leaves out the path, so that the same fault in another file is not news.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// Package atomicfile stores small versioned JSON files so that a crash leaves either the old content or the new.
package atomicfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"muster/internal/textfile"
)

// ErrNewer marks a file that a later release wrote, which must be left as it is.
var ErrNewer = errors.New("it was written by a newer version of Muster")

// ErrDamaged marks a file that is there but cannot be understood.
var ErrDamaged = errors.New("it is damaged")

// Save writes content, a struct whose "version" field gives its format. Only the user can read the file.
func Save[T any](path string, content T) error {
	data, err := json.MarshalIndent(content, "", "  ")
	if err == nil {
		err = write(path, append(data, '\n'))
	}
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return nil
}

func write(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	keepOwner(file, path)
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// Load reads a file of a format up to version. A missing file gives an error that is [os.ErrNotExist].
func Load[T any](path string, version int) (content T, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return content, err
	}
	var head struct{ Version int }
	if data, err = textfile.Decode(data); err == nil {
		err = json.Unmarshal(bytes.TrimSpace(data), &head)
	}
	switch {
	case err == nil && head.Version > version:
		return content, fmt.Errorf("%s: %w (format %d; this one reads %d)", path, ErrNewer, head.Version, version)
	case err == nil && head.Version < 1:
		err = errors.New("it names no version")
	case err == nil:
		err = json.Unmarshal(data, &content)
	}
	if err != nil {
		return content, fmt.Errorf("%s: %w: %w", path, ErrDamaged, err)
	}
	return content, nil
}

// SetAside renames a damaged file, so that saving does not destroy what may be rescued, and returns its new path.
func SetAside(path string) (string, error) {
	aside, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".damaged-*")
	if err != nil {
		return "", err
	}
	return aside.Name(), errors.Join(aside.Close(), os.Rename(path, aside.Name()))
}

package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"

	"muster/internal/textfile"
)

const (
	formatVersion = 1
	maxFileSize   = 64 << 20
)

// Load reads and checks a file. Mistakes in it are reported as an *Error.
func Load(name string) (*Config, error) {
	data, err := readFile(name)
	if err != nil {
		return nil, fmt.Errorf("reading the configuration: %w", err)
	}
	return Parse(name, data)
}

// readFile stops one byte past the limit, which is enough to refuse the file.
func readFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxFileSize+1))
}

// Parse checks the contents of a file called name. Mistakes in it are reported as an *Error.
func Parse(name string, data []byte) (*Config, error) {
	return parseWith(name, data, func(other string) ([]byte, error) {
		if !filepath.IsAbs(other) {
			other = filepath.Join(filepath.Dir(name), other)
		}
		return readFile(other)
	})
}

// LoadFS is Load for embedded files.
func LoadFS(files fs.FS, name string) (*Config, error) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, fmt.Errorf("reading the configuration: %w", err)
	}
	return parseWith(name, data, func(other string) ([]byte, error) { return fs.ReadFile(files, path.Join(path.Dir(name), other)) })
}

// fileReader reads a file that the configuration names, relative to the configuration's own folder.
type fileReader func(name string) ([]byte, error)

func parseWith(name string, data []byte, files fileReader) (*Config, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: the file is larger than %d MiB", name, maxFileSize>>20)
	}
	found := &Error{File: name}
	text, err := textfile.Decode(data)
	if notText, ok := errors.AsType[*textfile.Error](err); ok {
		found.add(notText.Line, "", notText.Reason)
		return nil, found
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	root := parseTree(text, found)
	if root == nil {
		return nil, found
	}
	config := read(value{node: root, line: 1, found: found}.table(), files)
	if len(found.Mistakes) > 0 {
		found.sort()
		return nil, found
	}
	return config, nil
}

func read(root *table, files fileReader) *Config {
	version := root.get("version")
	if n := version.integer(formatVersion, 1, math.MaxInt32); n > formatVersion {
		version.fail("the file has version %d and this server reads version %d; use a newer server", n, formatVersion)
		return nil // its other keys may mean something else
	}
	c := &Config{Domain: readDomain(root.require("domain"))}
	c.PSI = readPSI(root.get("psi"), c.Domain)
	open := readAuth(root.get("auth").table())
	c.Listen = readListen(root.get("listen").table(), open)
	c.Floor = readFloor(root.get("floor").table())

	d := newDirectory(c.PSI, root.get("profile").table())
	c.Users = readEach(root.get("user"), d.readUser)
	c.Groups = readEach(root.get("group"), d.readGroup)
	c.Aliases = readEach(root.get("alias"), d.readAlias)
	c.Adhoc = readAdhoc(root.get("adhoc").table(), d)
	d.finishProfiles()
	c.Location = readLocation(root.get("location").table())
	c.Areas = readAreas(root.get("areas"), files)
	c.Criteria = readCriteria(root.get("criteria").table(), c.Areas)

	if partner := root.get("partner"); partner.present() {
		partner.fail("partner systems are not supported by this version; remove the table")
	}
	root.refuseUnknownKeys()
	return c
}

func readEach[T any](list value, read func(*table) T) []T {
	var all []T
	for _, item := range list.tables() {
		all = append(all, read(item))
		item.refuseUnknownKeys()
	}
	return all
}

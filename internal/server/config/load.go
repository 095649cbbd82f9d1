package config

import (
	"bytes"
	"cmp"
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

// readFile refuses a file by its size. Of a pipe, which has none, it reads one byte past the limit.
func readFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > maxFileSize {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MiB", name, maxFileSize>>20)
	}
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(file, maxFileSize+1))
	return data.Bytes(), err
}

// Parse checks the contents of a file called name. Mistakes in it are reported as an *Error.
func Parse(name string, data []byte) (*Config, error) {
	return parseWith(name, data, source{open: readFile, path: func(other string) string {
		if filepath.IsAbs(other) {
			return other
		}
		return filepath.Join(filepath.Dir(name), other)
	}})
}

// LoadFS is Load for embedded files.
func LoadFS(files fs.FS, name string) (*Config, error) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, fmt.Errorf("reading the configuration: %w", err)
	}
	return parseWith(name, data, source{
		open: func(other string) ([]byte, error) { return fs.ReadFile(files, other) },
		path: func(other string) string { return path.Join(path.Dir(name), other) },
	})
}

// source finds the files that the configuration names, relative to the configuration's own folder.
type source struct {
	path func(name string) string
	open func(path string) ([]byte, error)
}

func (s source) read(name string) ([]byte, error) { return s.open(s.path(name)) }

func parseWith(name string, data []byte, files source) (*Config, error) {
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

func read(root *table, files source) *Config {
	version := root.get("version")
	if n := version.integer(formatVersion, 1, math.MaxInt32); n > formatVersion {
		version.fail("the file has version %d and this server reads version %d; use a newer server", n, formatVersion)
		return nil // its other keys may mean something else
	}
	c := &Config{Domain: readDomain(root.require("domain"))}
	name, _ := root.get("name").text()
	c.Name = cmp.Or(name, c.Domain)
	c.PSI = readPSI(root.get("psi"), c.Domain)
	var open bool
	c.Auth, open = readAuth(root.get("auth").table(), files)
	c.LiveDirectory = root.get("live_directory").boolean(true)
	c.Listen = readListen(root.get("listen").table(), open)
	c.TLS = readTLS(root.get("tls").table(), c.Listen, files)
	c.Core = readCore(root.get("core").table())
	c.Speech = readSpeech(root.get("speech").table())
	c.Floor = readFloor(root.get("floor").table())

	d := newDirectory(c.PSI, root.get("profile").table())
	c.Users = readEach(root.get("user"), d.readUser)
	c.Users = append(c.Users, d.readRoster(root.get("roster").table(), c.Domain, files)...)
	c.Groups = readEach(root.get("group"), func(t *table) *Group { return d.readGroup(t, c.Users) })
	c.Aliases = readEach(root.get("alias"), d.readAlias)
	c.readPartners(root.get("partner"), d, open, files)
	c.Adhoc = c.readAdhoc(root.get("adhoc").table(), d)
	c.Keys = c.readKeys(root.get("keys").table(), d, files, open)
	d.finishProfiles()
	d.checkSIPIDs()
	c.Location = readLocation(root.get("location").table())
	c.Limits = readLimits(root.get("limits").table())
	areas, broken := readAreas(root.get("areas"), files)
	c.Areas, c.Criteria = areas, readCriteria(root.get("criteria").table(), areas, broken)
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

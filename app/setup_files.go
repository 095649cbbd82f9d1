package app

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"muster/internal/view"
)

var fileEndings = map[view.FileKind][]string{
	view.FileRoster: {".csv", ".tsv", ".txt", ".xlsx", ".xlsm"}, view.FileMBTiles: {".mbtiles"}, view.FileAreas: {".geojson", ".json"},
	view.FileDrill: {".toml", ".txt"}, view.FileCertificate: {".crt", ".pem", ".cer", ".der"},
}

// wholePath reads a path as people type or paste it: in quotes, or starting with ~.
func wholePath(text string) string {
	path := strings.Trim(strings.TrimSpace(text), `"`)
	if path == "" {
		return ""
	}
	if home, err := os.UserHomeDir(); err == nil && path[0] == '~' && (len(path) == 1 || os.IsPathSeparator(path[1])) {
		path = home + path[1:]
	}
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// browse is no errand, as closing the console need not wait for a folder on a dead network.
func (d *desk) browse(typed string, kind view.FileKind) {
	s := &d.setup
	s.browsing++
	asked, path := s.browsing, cmp.Or(wholePath(typed), s.folder.Path, wholePath("~"))
	s.folder = view.Folder{Path: path, Problem: "Reading the folder…"}
	go func() {
		folder := listFolder(path, fileEndings[kind])
		d.inbox.keep(func() {
			if asked == s.browsing {
				s.folder = folder
			}
		})
	}()
}

// listFolder lists folders and then the files with one of the endings, and leaves out those that are hidden.
func listFolder(path string, endings []string) view.Folder {
	var file string
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		file, path = path, filepath.Dir(path)
	}
	folder := view.Folder{Path: path, File: file}
	if parent := filepath.Dir(path); parent != path {
		folder.Parent = parent
	}
	entries, err := os.ReadDir(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		folder.Problem = "This folder cannot be read: " + cause.Err.Error()
	}
	var folders, files []view.FolderEntry
	for _, e := range entries {
		shown := view.FolderEntry{Name: e.Name(), Path: filepath.Join(path, e.Name()), IsFolder: e.IsDir()}
		if e.Type()&fs.ModeSymlink != 0 {
			target, err := os.Stat(shown.Path)
			shown.IsFolder = err == nil && target.IsDir()
		}
		switch {
		case strings.HasPrefix(e.Name(), "."):
		case shown.IsFolder:
			folders = append(folders, shown)
		case slices.Contains(endings, strings.ToLower(filepath.Ext(e.Name()))):
			files = append(files, shown)
		}
	}
	byName := func(a, b view.FolderEntry) int { return cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) }
	slices.SortFunc(folders, byName)
	slices.SortFunc(files, byName)
	folder.Entries = slices.Concat(folders, files)
	return folder
}

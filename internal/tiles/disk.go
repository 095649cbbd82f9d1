package tiles

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	diskLimit = 512 << 20
	// diskFormat is the folder of this layout. Those of other versions are left alone.
	diskFormat = "v1"
	diskBlock  = 4096
)

// stored is a tile as it was sent. Its file is a line with the expiry in Unix seconds and the ETag, then the image.
type stored struct {
	data    []byte
	expires time.Time
	etag    string
}

// disk keeps one server's tiles, within a limit that all servers share. The least recently used go first.
type disk struct {
	root, folder string
	limit        int64

	mu      sync.Mutex // for writing
	used    int64
	counted bool
}

func newDisk(dir string, server *Template) *disk {
	root := filepath.Join(dir, diskFormat)
	digest := sha256.Sum256([]byte(server.text))
	return &disk{root: root, folder: filepath.Join(root, fmt.Sprintf("%x", digest[:8])), limit: diskLimit}
}

func (d *disk) path(k key) string {
	return filepath.Join(d.folder, fmt.Sprintf("%d-%d-%d.tile", k.z, k.x, k.y))
}

// read gives no data for a file that is missing or damaged. The tile is then fetched again.
func (d *disk) read(k key) stored {
	file, _ := os.ReadFile(d.path(k))
	head, data, _ := bytes.Cut(file, []byte("\n"))
	expiry, etag, _ := strings.Cut(string(head), " ")
	unix, err := strconv.ParseInt(expiry, 10, 64)
	if err != nil {
		return stored{}
	}
	_ = os.Chtimes(d.path(k), time.Time{}, time.Now()) // at worst the tile is dropped sooner
	return stored{data, time.Unix(unix, 0), etag}
}

func (d *disk) forget(k key) { _ = os.Remove(d.path(k)) } // most often there is no such file

func (d *disk) write(k key, s stored) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	content := append(fmt.Appendf(nil, "%d %s\n", s.expires.Unix(), s.etag), s.data...)
	size := inBlocks(int64(len(content)))
	if !d.counted || d.used+size > d.limit {
		d.prune(size)
	}
	if err := os.MkdirAll(d.folder, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(d.folder, "*.part")
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), d.path(k))
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error says more
		return err
	}
	d.used += size
	return nil
}

func inBlocks(size int64) int64 { return (size + diskBlock - 1) / diskBlock * diskBlock }

// prune counts what is there. If more does not fit it frees a fifth of the limit, so that it is seldom needed.
func (d *disk) prune(more int64) {
	type file struct {
		path string
		info fs.FileInfo
	}
	var files []file
	d.used, d.counted = 0, true
	folders, _ := os.ReadDir(d.root) // what cannot be listed cannot be freed
	for _, folder := range folders {
		entries, _ := os.ReadDir(filepath.Join(d.root, folder.Name()))
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
				files = append(files, file{filepath.Join(d.root, folder.Name(), entry.Name()), info})
				d.used += inBlocks(info.Size())
			}
		}
	}
	if d.used+more <= d.limit {
		return
	}
	slices.SortFunc(files, func(a, b file) int { return a.info.ModTime().Compare(b.info.ModTime()) })
	for _, f := range files {
		if d.used+more > d.limit/5*4 && os.Remove(f.path) == nil {
			d.used -= inBlocks(f.info.Size())
		}
	}
}

package promise

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

// listed is a package as `go list` describes it.
type listed struct {
	ImportPath, Name, Dir, Export string
	GoFiles                       []string
}

func ours(path string) bool { return strings.HasPrefix(path, "muster/") }

// goList lists with this test's own build flags, so that what it needs is compiled already.
func goList(t *testing.T, args ...string) (packages []listed) {
	t.Helper()
	command := []string{"list", "-json=ImportPath,Name,Dir,Export,GoFiles"}
	info, _ := debug.ReadBuildInfo()
	for _, s := range info.Settings {
		if s.Key == "-race" || s.Key == "-tags" || s.Key == "-trimpath" {
			command = append(command, s.Key+"="+s.Value)
		}
	}
	var complaints bytes.Buffer
	list := exec.CommandContext(t.Context(), "go", append(command, args...)...)
	list.Dir, list.Stderr = root(), &complaints
	out, err := list.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &complaints)
	}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listed
		must(t, decoder.Decode(&p))
		if packages = append(packages, p); ours(p.ImportPath) {
			_, err := os.ReadDir(p.Dir) // so that go test does not reuse its result once a file there has changed
			must(t, err)
		}
	}
	return packages
}

// compiled gives the types of packages and of all that they import.
type compiled struct {
	types.Importer
	files    *token.FileSet
	packages map[string]listed
}

func compile(t *testing.T, paths ...string) compiled {
	t.Helper()
	c := compiled{files: token.NewFileSet(), packages: map[string]listed{}}
	for _, p := range goList(t, append([]string{"-export", "-deps"}, paths...)...) {
		c.packages[p.ImportPath] = p
	}
	c.Importer = importer.ForCompiler(c.files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(c.packages[path].Export) })
	return c
}

// source reads one package with its functions' bodies.
func (c compiled) source(t *testing.T, path string) (pkg *types.Package, files []*ast.File, info *types.Info) {
	t.Helper()
	p := c.packages[path]
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(c.files, filepath.Join(p.Dir, name), nil, 0)
		must(t, err)
		files = append(files, file)
	}
	info = &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	pkg, err := (&types.Config{Importer: c}).Check(path, c.files, files, info)
	must(t, err)
	return pkg, files, info
}

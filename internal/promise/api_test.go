package promise

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

// forAppAlone is exported only because app and ui are two packages.
var forAppAlone = []string{"ui.Console", "ui.New"}

func TestPromisedGoAPI(t *testing.T) {
	var paths []string
	for _, p := range goList(t, "./...") {
		if p.Name != "main" && !slices.Contains(strings.Split(p.ImportPath, "/"), "internal") {
			paths = append(paths, p.ImportPath)
		}
	}
	c := compile(t, paths...)
	var packages []*types.Package
	for _, path := range paths {
		p, err := c.Import(path)
		must(t, err)
		packages = append(packages, p)
	}
	a := describeAPI(packages...)
	for _, name := range a.leaks {
		t.Errorf("the API mentions %s, which other programs cannot name", name)
	}
	Keep(t, "go", a.lines)
}

// api has a line for each thing that a program can rely on, so that an addition leaves the other lines as they are.
type api struct {
	// names has the public name of each type of ours, which for an internal one is its alias.
	names        map[*types.TypeName]string
	lines, leaks []string
}

func describeAPI(packages ...*types.Package) *api {
	a := &api{names: map[*types.TypeName]string{}}
	var objects []types.Object
	for _, p := range packages {
		a.add("package %s", p.Path())
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() && !slices.Contains(forAppAlone, nameOf(o)) {
				objects = append(objects, o)
			}
		}
	}
	var named []*types.Named
	for _, o := range objects {
		t, isNamed := types.Unalias(o.Type()).(*types.Named)
		if _, isType := o.(*types.TypeName); isType && isNamed && ours(t.Obj().Pkg().Path()) && (a.names[t.Obj()] == "" || o == t.Obj()) {
			a.names[t.Obj()], named = nameOf(o), append(named, t)
		}
	}
	for _, o := range objects {
		switch name := nameOf(o); o := o.(type) {
		case *types.Const:
			a.add("%s const %s = %s", name, a.spell(o.Type()), o.Val().ExactString())
		case *types.Var:
			a.add("%s var %s", name, a.spell(o.Type()))
		case *types.Func:
			a.add("%s %s", name, a.spell(o.Type()))
		case *types.TypeName:
			if same := a.spell(o.Type()); same != name {
				a.add("%s = %s", name, same)
			} else {
				a.describeType(name, types.Unalias(o.Type()), named)
			}
		}
	}
	return a
}

func nameOf(o types.Object) string { return o.Pkg().Name() + "." + o.Name() }

func (a *api) add(format string, args ...any) {
	a.lines = append(a.lines, fmt.Sprintf(format, args...))
}

func (a *api) describeType(name string, t types.Type, others []*types.Named) {
	switch under := t.Underlying().(type) {
	case *types.Struct:
		a.add("%s struct", name)
		if types.Comparable(t) {
			a.add("%s is comparable", name)
		}
		a.describeFields(name, under)
	case *types.Interface:
		// One more method would break whoever implements it, so all are on one line.
		a.add("%s %s", name, a.spell(under))
		for _, other := range others {
			if other != t && !under.Empty() && types.Implements(other, under) {
				a.add("%s implements %s", a.spell(other), name)
			}
		}
		return
	default:
		a.add("%s is %s", name, a.spell(under))
	}
	onValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() && onValue.Lookup(nil, m.Name()) != nil {
			a.add("%s.%s method %s", name, m.Name(), a.spell(m.Type()))
		} else if m.Exported() {
			a.add("%s.%s pointer method %s", name, m.Name(), a.spell(m.Type()))
		}
	}
}

func (a *api) describeFields(name string, s *types.Struct) {
	for f := range s.Fields() {
		inner, isStruct := pointedAt(f.Type()).Underlying().(*types.Struct)
		switch {
		case f.Exported() && f.Embedded():
			a.add("%s.%s embedded %s", name, f.Name(), a.spell(f.Type()))
		case f.Exported():
			a.add("%s.%s field %s", name, f.Name(), a.spell(f.Type()))
		case f.Embedded() && isStruct:
			a.describeFields(name, inner)
		}
	}
}

func pointedAt(t types.Type) types.Type {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		return p.Elem()
	}
	return t
}

// spell writes a type with public names, and without the names of parameters.
func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return a.spellNamed(t)
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", a.spell(t.Key()), a.spell(t.Elem()))
	case *types.Chan:
		return map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + a.spell(t.Elem())
	case *types.Signature:
		params, results := a.spellEach(t.Params()), a.spellEach(t.Results())
		if last := len(params) - 1; t.Variadic() {
			params[last] = "..." + strings.TrimPrefix(params[last], "[]")
		}
		return strings.TrimSuffix(fmt.Sprintf("func(%s) (%s)", strings.Join(params, ", "), strings.Join(results, ", ")), " ()")
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			if m.Exported() {
				methods = append(methods, m.Name()+strings.TrimPrefix(a.spell(m.Type()), "func"))
			} else if !slices.Contains(methods, "sealed") {
				methods = append(methods, "sealed")
			}
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (a *api) spellNamed(t *types.Named) string {
	name, public := a.names[t.Obj()]
	if !public {
		name, _, _ = strings.Cut(t.String(), "[")
		if ours(name) {
			a.leaks = append(a.leaks, name)
		}
	}
	for argument := range t.TypeArgs().Types() {
		name += "[" + a.spell(argument) + "]"
	}
	return name
}

func (a *api) spellEach(list *types.Tuple) (spelt []string) {
	for v := range list.Variables() {
		spelt = append(spelt, a.spell(v.Type()))
	}
	return spelt
}

func apiOf(t *testing.T, source string) *api {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", "package p\n"+source, 0)
	must(t, err)
	p, err := new(types.Config).Check("muster/p", files, []*ast.File{file}, nil)
	must(t, err)
	return describeAPI(p)
}

func TestOnlyABreakLosesALineOfTheAPI(t *testing.T) {
	for _, c := range []struct {
		was, now string
		breaks   bool
	}{
		{"func F(a int) {}", "func F(b int) {}; func G() {}", false},
		{"func F() {}", "", true},
		{"func F([]int) {}", "func F(...int) {}", true},
		{"func F() (n int) { return }", "func F() (n int, err error) { return }", true},
		{"const A, B = 0, 1", "const A, B = 1, 0", true},
		{"const A = 1", "const A int = 1", true},
		{"var V chan int", "var V <-chan int", true},
		{"type T struct{ A int }", "type T struct{ B string; A int }", false},
		{"type T struct{ A int }", "type T struct{ A int; b []int }", true},
		{"type T struct{ A int }", "type t struct{ A int }; type T = t", false},
		{"type t struct{ A int }; type T = t", "type t struct{ B int }; type T = t", true},
		{"type t int; func (t) M() {}; type T = t", "type t int; type T = t", true},
		{"type t struct{ A int }; type T struct{ *t }", "type t struct{}; type T struct{ *t }", true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type I interface{ M() }", "type I interface{ M(); N() }", true},
		{"type I interface{ m() }; type T int; func (T) m() {}", "type I interface{ m() }; type T int", true},
	} {
		if lost := without(apiOf(t, c.was).lines, apiOf(t, c.now).lines); len(lost) > 0 != c.breaks {
			t.Errorf("from %q to %q loses %q", c.was, c.now, lost)
		}
	}
	if leaks := apiOf(t, "type t int; func F(map[string][]t) {}").leaks; !slices.Equal(leaks, []string{"muster/p.t"}) {
		t.Errorf("the leaks are %q", leaks)
	}
}

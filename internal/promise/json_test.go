package promise

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/types"
	"reflect"
	"strings"
	"testing"
)

// The values of such fields as an event's state are constants of package client, and are recorded with those.
func TestPromisedJSONOutput(t *testing.T) {
	const musterctl = "muster/cmd/musterctl"
	c := compile(t, musterctl)
	program, files, info := c.source(t, musterctl)
	load, err := c.Import("muster/internal/load")
	must(t, err)
	lines := append(jsonLines("roster ", program.Scope().Lookup("rosterLine").Type()), jsonLines("load ", load.Scope().Lookup("Result").Type())...)

	// An event is named by a call of head, and has the type of the outermost literal round that call.
	for _, file := range files {
		ast.PreorderStack(file, nil, func(n ast.Node, within []ast.Node) bool {
			call, isCall := n.(*ast.CallExpr)
			if !isCall || types.ExprString(call.Fun) != "head" {
				return true
			}
			name, event := info.Types[call.Args[0]].Value, info.TypeOf(call)
			if name == nil {
				t.Fatalf("%v: the event's name is no constant", c.files.Position(call.Pos()))
			}
			for _, outer := range within {
				if literal, ok := outer.(*ast.CompositeLit); ok {
					event = info.TypeOf(literal)
					break
				}
			}
			lines = append(lines, jsonLines("radio "+constant.StringVal(name)+" ", event)...)
			return true
		})
	}
	Keep(t, "musterctl-output", lines)
}

// jsonLines names each field that a struct is encoded with, its kind, and whether it is always there.
func jsonLines(prefix string, t types.Type) (lines []string) {
	s := pointedAt(t).Underlying().(*types.Struct)
	for i := range s.NumFields() {
		field := s.Field(i)
		name, options, _ := strings.Cut(reflect.StructTag(s.Tag(i)).Get("json"), ",")
		switch {
		case field.Embedded() && name == "":
			lines = append(lines, jsonLines(prefix, field.Type())...)
		case field.Exported() && name != "-":
			name = prefix + cmp.Or(name, field.Name())
			if lines = append(lines, jsonValueLines(name, field.Type())...); options == "" {
				lines = append(lines, name+" is always there")
			}
		}
	}
	return lines
}

func jsonValueLines(name string, t types.Type) []string {
	switch t := pointedAt(t).Underlying().(type) {
	case *types.Struct:
		return jsonLines(name+".", t)
	case *types.Slice:
		return jsonValueLines(name+"[]", t.Elem())
	case *types.Map:
		return jsonValueLines(name+".*", t.Elem())
	case *types.Basic:
		if t.Info()&types.IsInteger != 0 {
			return []string{name + " integer"}
		}
	}
	return []string{name + " " + pointedAt(t).Underlying().String()}
}

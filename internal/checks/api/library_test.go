package api

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"
)

// notPromised matches the import paths that are outside the promise.
var notPromised = regexp.MustCompile(`/(asm|internal)(/|$)`)

// libraryFeatures lists the exported names of the public packages, from the
// compiler's export data.
func libraryFeatures(t *testing.T) (lines []string) {
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(output(t, "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "./...")) {
		f := strings.SplitN(strings.TrimRight(line, "\r\n"), " ", 3)
		exports[f[0]] = f[2]
		if strings.HasPrefix(f[0], module) && f[1] != "main" && !notPromised.MatchString(f[0]) {
			public = append(public, f[0])
		}
	}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		pkg, err := loader.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, features(pkg)...)
	}
	return lines
}

// lister writes one line for each thing that a program can depend on. It leaves
// out what a program cannot: the names of parameters, and unexported fields.
type lister struct {
	pkg   *types.Package
	lines []string
}

func features(pkg *types.Package) []string {
	l := lister{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch obj := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			l.add("const " + name + " " + l.show(obj.Type()) + " = " + obj.Val().String())
		case *types.Var:
			l.add("var " + name + " " + l.show(obj.Type()))
		case *types.Func:
			l.add("func " + name + strings.TrimPrefix(l.show(obj.Type()), "func"))
		case *types.TypeName:
			l.addType(name, obj.Type())
		}
	}
	return l.lines
}

func (l *lister) add(feature string) {
	l.lines = append(l.lines, strings.TrimPrefix(l.pkg.Path(), module)+": "+feature)
}

func (l *lister) addType(name string, t types.Type) {
	prefix := "type " + name + " "
	if alias := types.Unalias(t); alias != t && !notPromised.MatchString(alias.String()) {
		l.add(prefix + "= " + l.show(alias))
	}
	s, ok := t.Underlying().(*types.Struct)
	if !ok {
		l.add(prefix + l.show(t.Underlying())) // an interface in one line: it may not grow
	} else {
		l.add(prefix + "struct")
		if types.Comparable(t) {
			l.add(prefix + "is comparable")
		}
		for k := range s.NumFields() {
			if f := s.Field(k); f.Exported() {
				l.add(strings.TrimSpace(fmt.Sprintf("field %s.%s %s %s", name, f.Name(), l.show(f.Type()), s.Tag(k))))
			}
		}
	}
	byValue := types.NewMethodSet(t)
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		receiver := name
		if byValue.Lookup(m.Obj().Pkg(), m.Obj().Name()) == nil {
			receiver = "*" + name
		}
		if m.Obj().Exported() {
			l.add("method (" + receiver + ") " + m.Obj().Name() + strings.TrimPrefix(l.show(m.Type()), "func"))
		}
	}
}

func (l *lister) show(t types.Type) string {
	switch t := t.(type) {
	case *types.Signature:
		return strings.TrimSuffix("func"+l.showTuple(t.Params(), t.Variadic())+" "+l.showTuple(t.Results(), false), " ()")
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+strings.TrimPrefix(l.show(m.Type()), "func"))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	}
	return types.TypeString(t, func(p *types.Package) string {
		if p == l.pkg {
			return ""
		}
		return strings.TrimPrefix(p.Path(), module)
	})
}

func (l *lister) showTuple(t *types.Tuple, variadic bool) string {
	var parts []string
	for v := range t.Variables() {
		parts = append(parts, l.show(v.Type()))
	}
	if last := len(parts) - 1; variadic {
		parts[last] = "..." + strings.TrimPrefix(parts[last], "[]")
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

func TestBreakingChangesLoseALine(t *testing.T) {
	list := func(source string) []string {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "p.go", "package p\n"+source, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return features(pkg)
	}
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F(a int) {}", "func F(b int) {}", false},
		{"func F(a int) {}", "func F(a int32) {}", true},
		{"func F(a ...int) {}", "func F(a []int) {}", true},
		{"func F() {}", "func f() {}", true},
		{"const (A = iota; B)", "const (A = iota; C; B)", true},
		{"type T struct{A int}", "type T struct{A, B, c int}", false},
		{"type T struct{A int}", "type T struct{A int; b []int}", true},
		{"type T struct{A int `json:\"a\"`}", "type T struct{A int `json:\"b\"`}", true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type I interface{M()}", "type I interface{M(); N()}", true},
	} {
		if lost := without(list(c.before), list(c.after)); len(lost) > 0 != c.breaks {
			t.Errorf("from %q to %q loses %q", c.before, c.after, lost)
		}
	}
}

package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/blocklu/blocklu/"

// floors lists the packages from the ground up. A package may import only those
// of lower floors, and those inside its own folder.
var floors = [][]string{
	{"asm/layout"},
	{"asm", "format", "gen", "internal/checks", "internal/cpu", "internal/enum", "internal/fault", "internal/testkit/guard", "internal/tool/table"},
	{"internal/work", "internal/testkit/cputest"},
	{"kernels", "internal/textio"},
	{"sparse", "schur", "internal/tool/corpus", "internal/elimination/denselu"},
	{"internal/work/certify"},
	{"model", "internal/testkit/dataset", "format/internal", "internal/ordering", "internal/tool/residual"},
	{"trisolve", "yblock", "format/cplexlp", "format/matrixmarket", "format/mps", "format/rb", "format/trace", "internal/tool/shift", "solver/internal"},
	{"internal/elimination", "internal/testkit"},
	{"lu", "ldl", "border"},
	{"basis", "kkt"},
	{"solver/lp"},
	{"solver/qp"},
	{"examples"},
	{"bench"},
	{"cmd"},
}

// restricted lists imports, by prefix, with the only packages that may use them.
var restricted = map[string][]string{
	module + "asm":                  {"gen", "kernels", "sparse", "schur", "trisolve", "yblock", "basis", "solver/lp", "internal/elimination", "internal/elimination/denselu", "internal/work"},
	"C":                             {"bench"},
	"github.com/mmcloughlin/avo":    {"gen"},
	"golang.org/x/image":            {"bench", "cmd"},
	"github.com/klauspost/compress": {"bench", "cmd"},
	"github.com/ulikunitz/xz":       {"bench", "cmd"},
	"net/http":                      {"cmd"},
	"gonum.org/v1/plot":             {"bench", "cmd"},
}

// locate returns the entry of floors that a package belongs to, and its floor.
func locate(pkg string) (entry string, floor int) {
	for ; pkg != "."; pkg = path.Dir(pkg) {
		if floor := slices.IndexFunc(floors, func(f []string) bool { return slices.Contains(f, pkg) }); floor >= 0 {
			return pkg, floor
		}
	}
	return "", -1
}

func TestImportsFollowTheFloors(t *testing.T) {
	root, files := os.DirFS("../../.."), 0
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "testdata/") || name[0] == '.' {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../../"+name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			checkImport(t, name, imported)
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}

func checkImport(t *testing.T, file, imported string) {
	entry, floor := locate(path.Dir(file))
	for prefix, allowed := range restricted {
		if (imported == prefix || strings.HasPrefix(imported, prefix+"/")) && !slices.Contains(allowed, entry) {
			t.Errorf("%s imports %s, which is only for %v", file, imported, allowed)
		}
	}
	if pkg, ours := strings.CutPrefix(imported, module); ours {
		if other, below := locate(pkg); below < 0 || other != entry && below >= floor {
			t.Errorf("%s (floor %d) imports %s (floor %d)", file, floor, pkg, below)
		}
	}
}

func TestInternalStaysSmall(t *testing.T) {
	if entries, err := os.ReadDir("../.."); err != nil || len(entries) > 10 {
		t.Errorf("internal/ has %d entries, want at most ten (%v)", len(entries), err)
	}
}

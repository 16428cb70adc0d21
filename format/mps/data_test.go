package mps

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/model"
)

func readPublic(t *testing.T, path string) *File {
	t.Helper()
	f, err := ReadFile(path, ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestPublicFilesReadBack(t *testing.T) {
	for _, folder := range []string{"formats", "netlib", "infeasible", "nonconvex", "maros-meszaros"} {
		for _, path := range dataset.Glob(t, folder, "*.gz") {
			if info, err := os.Stat(path); err == nil && info.Size() > 40<<10 {
				continue
			}
			t.Run(folder+"/"+dataset.Name(path), func(t *testing.T) {
				p := readPublic(t, path).Problem
				expectSameProblem(t, mustWrite(t, p, WriteOptions{}), p)
			})
		}
	}
}

func TestPublicDialects(t *testing.T) {
	cost := func(p *model.Problem) []float64 { return append([]float64{p.Offset}, p.Cost...) }
	rows := func(p *model.Problem) []float64 { return slices.Concat(p.RowLower, p.RowUpper) }
	columns := func(p *model.Problem) []float64 { return slices.Concat(p.Lower, p.Upper) }
	matrices := func(p *model.Problem) []float64 { return slices.Concat(entries(p.A), entries(p.H)) }
	for _, c := range []struct {
		file    string
		part    func(*model.Problem) []float64
		want    []float64
		warning string
	}{
		{"coin-exmip1.mps", cost, []float64{0, 1, 0, 0, 0, 2, 0, 0, -1}, "relaxed"},
		{"coin-exmip1.mps", rows, []float64{2.5, -inf, 4, 1.8, 3, inf, 2.1, 4, 5, 15}, "relaxed"},
		{"coin-exmip1.mps", columns, []float64{2.5, 0, 0, 0, 0.5, 0, 0, 0, inf, 4.1, 1, 1, 4, inf, inf, 4.3}, "gets 0 and 1"},
		{"highs-silly-names.mps", cost, []float64{0, -1, -1, -1, -1, -1}, ""},
		{"highs-warnings.mps", cost, []float64{0, 14, -1, -1, -1, -1, -1, -1, -1, -1}, "not in ROWS"},
		{"lpsolve-unittest7.mps", rows, []float64{-inf, -inf, 155, 22}, ""},
		{"lpsolve-unittest8.mps", columns, []float64{-inf, 0, inf, inf}, ""},
		{"moi-stacked_data.mps", rows, []float64{1, 2, 3, 4, 5, 6, 7, 8}, "added"},
		{"qpsreader-qp-example.qps", cost, []float64{4, 1.5, -2}, ""},
		{"qpsreader-qp-example.qps", matrices, []float64{2, 1, -1, 2, 8, 2, 2, 10}, ""},
		{"qpsreader-qp-example.qps", rows, []float64{2, -inf, inf, 6}, ""},
		{"qpsreader-qp-example.qps", columns, []float64{0, 0, 20, inf}, ""},
		{"qpsreader-rim_bnd.qps", columns, []float64{0, 1, 20, inf}, "BOUNDS set"},
		{"qpsreader-rim_obj.qps", cost, []float64{4.1, 1.5, -2.1}, "N row"},
		{"qpsreader-rim_rhs.qps", cost, []float64{4.1, 1.5, -2.1}, "RHS set"},
		{"qpsreader-rim_rhs.qps", rows, []float64{2, -inf, inf, 6}, "RHS set"},
		{"qpsreader-rim_rng.qps", rows, []float64{2, 3.9, 3.1, 6}, "RANGES set"},
	} {
		f := readPublic(t, dataset.Path(t, "formats", c.file+".gz"))
		expect(t, c.file, c.part(f.Problem), c.want)
		expectWarning(t, f, c.warning)
	}
}

func BenchmarkRead(b *testing.B) {
	f, err := ReadFile(dataset.Path(b, "large", "osa-30.mps.gz"), ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	var text strings.Builder
	if err := Write(&text, f.Problem, WriteOptions{}); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := Read(strings.NewReader(text.String()), ReadOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}

package ldl_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
)

func TestPublishedInertia(t *testing.T) {
	checked := 0
	for _, row := range dataset.Table(t, "matrices", "expected.tsv") {
		want := row["positive,negative"]
		if want == "" {
			continue
		}
		file, err := matrixmarket.ReadFile(dataset.Path(t, "matrices", row["file"]+".gz"), matrixmarket.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for _, opts := range pivoting {
			f := factorize(t, file.Matrix, opts)
			if in := f.Inertia(); fmt.Sprintf("%d,%d", in.Positive, in.Negative) != want {
				t.Errorf("%s with %+v: inertia %v, want %s", row["file"], opts, in, want)
			}
			checkSolves(t, file.Matrix, f, rand.New(rand.NewPCG(1, 1)), 1e-12)
		}
		checked++
	}
	if checked == 0 {
		t.Error("no symmetric matrix in the table")
	}
}

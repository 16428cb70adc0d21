package lu_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/format/rb"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func readMatrix(t testing.TB, file string) *sparse.Matrix {
	t.Helper()
	f, err := matrixmarket.ReadFile(dataset.Path(t, "matrices", file+".gz"), matrixmarket.ReadOptions{})
	must(t, err)
	return f.Matrix
}

// clearRank returns the published rank if the singular values around it are six
// orders apart.
func clearRank(row map[string]string) (int, bool) {
	rank, err := strconv.Atoi(row["svd_rank"])
	var above, below float64
	if _, errGap := fmt.Sscanf(row["singular_values_around_rank"], "%g/%g", &above, &below); err != nil || errGap != nil {
		return 0, false
	}
	return rank, above >= 1e6*below
}

func TestPublicMatrices(t *testing.T) {
	t.Parallel()
	for _, row := range dataset.Table(t, "matrices", "expected.tsv") {
		if strings.Contains(row["sum_of_magnitudes"], "refuse") {
			continue
		}
		a := readMatrix(t, row["file"])
		m, n := a.Dims()
		b, in := residual.Consistent(a), applier{t: t}
		for _, p := range pivotings {
			if p >= lu.Symmetric && row["positive,negative"] == "" || p != lu.Partial && m > 5000 || p > lu.Rook && m > 1000 && m == n {
				continue
			}
			f, err := lu.New(context.Background(), a, lu.Options{Pivoting: p})
			must(t, err)
			e := residual.BackwardError(a, in.apply(b, f.Solve), b)
			l, u := f.Nonzeros()
			t.Logf("%-28s %d×%d %-9v rank %d (SVD %s), %d nonzeros, backward error %.0e", row["file"], m, n, p, f.Rank(), row["svd_rank"], l+u, e)
			if !(e <= 1e-12) {
				t.Errorf("%s, %v pivoting: backward error %g without refinement", row["file"], p, e)
			}
			if rank, clear := clearRank(row); clear && (p == lu.Rook || p == lu.Complete) && f.Rank() != rank {
				t.Errorf("%s, %v pivoting: rank %d, want %d", row["file"], p, f.Rank(), rank)
			}
		}
	}
}

func TestPublicLeastSquares(t *testing.T) {
	for _, file := range []string{"ash219.mtx", "maragal_4.mtx"} {
		a := readMatrix(t, file)
		m, n := a.Dims()
		f, err := lu.New(context.Background(), a, lu.Options{Pivoting: lu.Rook})
		must(t, err)
		b, x, r := integers(rand.New(rand.NewPCG(1, 1)), m, 2*m), make([]float64, n), make([]float64, m)
		result, err := f.LeastSquares(context.Background(), x, b, lu.LeastSquaresOptions{})
		must(t, err)
		a.MulVecTo(r, false, x)
		floats.Sub(r, b)
		a.MulVecTo(x, true, r)
		t.Logf("%s: %d iterations, ‖Aᵀr‖/‖r‖ = %.0e", file, result.Iterations, floats.Norm(x, 2)/result.Residual)
		if !(floats.Norm(x, 2) <= 1e-8*result.Residual) {
			t.Errorf("%s: ‖Aᵀr‖ = %g with ‖r‖ = %g", file, floats.Norm(x, 2), result.Residual)
		}
	}
}

func TestPublicRutherfordBoeingMatrices(t *testing.T) {
	t.Parallel()
	for _, path := range dataset.Glob(t, "matrices", "*.[rp][usb]*.gz") {
		file, err := rb.ReadFile(path, rb.ReadOptions{})
		must(t, err)
		a, in := file.Matrix, applier{t: t}
		b := residual.Consistent(a)
		for _, p := range pivotings[:3] {
			f, err := lu.New(context.Background(), a, lu.Options{Pivoting: p})
			must(t, err)
			if e := residual.BackwardError(a, in.apply(b, f.Solve), b); !(e <= 1e-12) {
				t.Errorf("%s, %v pivoting: backward error %g", dataset.Name(path), p, e)
			}
			if rank, clear := svdRank(a); clear && p != lu.Partial && f.Rank() != rank {
				t.Errorf("%s, %v pivoting: rank %d, want %d", dataset.Name(path), p, f.Rank(), rank)
			}
		}
	}
}

package lu_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// pair applies each update to the factors and to the dense oracle.
type pair struct {
	t    testing.TB
	rng  *rand.Rand
	f    *lu.Factor
	a    *dense
	size int // the shape wanders around size×size
	// dependent is the share of new lines that are sums of old ones, or zero.
	dependent float64
}

// line returns a new row, or a new column if column is set.
func (p *pair) line(column bool) []float64 {
	length, others := p.a.n, len(p.a.rows)
	if column {
		length, others = others, length
	}
	if p.rng.Float64() < p.dependent {
		if x := p.a.mul(!column, integers(p.rng, others, p.rng.IntN(3))); normInf(x) <= 30 {
			return x
		}
	}
	return integers(p.rng, length, 2+p.rng.IntN(5))
}

func (p *pair) replaceColumn(j int, x []float64) {
	for i, row := range p.a.rows {
		row[j] = x[i]
	}
	must(p.t, p.f.ReplaceColumn(j, pack(x)))
}

func (p *pair) replaceRow(i int, x []float64) {
	p.a.rows[i] = x
	must(p.t, p.f.ReplaceRow(i, pack(x)))
}

func (p *pair) addRankOne(sigma float64, v, w []float64) {
	for i, row := range p.a.rows {
		floats.AddScaled(row, sigma*v[i], w)
	}
	must(p.t, p.f.AddRankOne(sigma, pack(v), pack(w)))
}

func (p *pair) resizeColumns() {
	if n := p.a.n; p.rng.IntN(2*p.size) < n {
		j := p.rng.IntN(n)
		for i, row := range p.a.rows {
			p.a.rows[i] = slices.Delete(row, j, j+1)
		}
		p.a.n--
		must(p.t, p.f.DeleteColumn(j))
		return
	}
	x := p.line(true)
	for i, row := range p.a.rows {
		p.a.rows[i] = append(row, x[i])
	}
	p.a.n++
	must(p.t, p.f.AddColumn(pack(x)))
}

func (p *pair) resizeRows() {
	if m := len(p.a.rows); p.rng.IntN(2*p.size) < m {
		i := p.rng.IntN(m)
		p.a.rows = slices.Delete(p.a.rows, i, i+1)
		must(p.t, p.f.DeleteRow(i))
		return
	}
	x := p.line(false)
	p.a.rows = append(p.a.rows, x)
	must(p.t, p.f.AddRow(pack(x)))
}

// step makes one update, or two that cancel, of the first kinds kinds.
func (p *pair) step(kinds int) {
	m, n := p.a.Dims()
	switch kind := p.rng.IntN(kinds); {
	case kind == 0 && n > 0:
		p.replaceColumn(p.rng.IntN(n), p.line(true))
	case kind == 1 && m > 0:
		p.replaceRow(p.rng.IntN(m), p.line(false))
	case kind == 2:
		v, w := integers(p.rng, m, 3), integers(p.rng, n, 3)
		p.addRankOne(0.5, v, w)
		if p.rng.IntN(2) == 0 {
			p.addRankOne(-0.5, v, w)
		}
	case kind == 3:
		p.resizeColumns()
	case kind == 4:
		p.resizeRows()
	}
}

func TestLongMixedSequences(t *testing.T) {
	t.Parallel()
	steps, swept, deficient := 0, 0, 0
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(2, seed))
		p := pair{t: t, rng: rng, size: []int{2, 6, 14, 30}[seed%4], dependent: []float64{0, 0.15, 0.6}[seed%3]}
		p.a = regular(rng, p.size, 3)
		p.f = factorize(t, p.a, lu.Options{Pivoting: pivotings[seed%5], UpdateThreshold: []float64{0, 0.1, 1}[rng.IntN(3)]})
		kinds := []int{1, 3, 5, 5, 5}[rng.IntN(5)]
		for step := range 300 {
			p.step(kinds)
			rank, clear := svdRank(p.a)
			if clear && p.f.Rank() != rank {
				t.Fatalf("seed %d, step %d: rank %d, want %d", seed, step, p.f.Rank(), rank)
			}
			checkOperations(t, rng, p.f, p.a)
			if step%10 == 0 {
				checkDependence(t, p.f, p.a)
			}
			steps++
			if p.f.Updates() > 0 {
				swept++
			}
			if rank < min(p.a.Dims()) {
				deficient++
			}
		}
		checkExport(t, p.f, p.a)
	}
	t.Logf("%d steps, %d by sweeps alone, %d deficient", steps, swept, deficient)
	if swept < steps*85/100 || deficient < steps/5 {
		t.Errorf("of %d steps, %d were done by sweeps alone and %d were deficient", steps, swept, deficient)
	}
}

// Large sparse matrices take the hypersparse paths and compact their storage.
func TestLargeSparseSequences(t *testing.T) {
	t.Parallel()
	for _, kinds := range []int{1, 5} {
		rng := rand.New(rand.NewPCG(3, uint64(kinds)))
		p := pair{t: t, rng: rng, size: 400, a: regular(rng, 400, 1)}
		p.f = factorize(t, p.a, lu.Options{})
		for range 300 {
			p.step(kinds)
			checkOperations(t, rng, p.f, p.a)
		}
		if rank, clear := svdRank(p.a); !clear || p.f.Rank() != rank {
			t.Errorf("rank %d, want %d (clear gap: %v)", p.f.Rank(), rank, clear)
		}
	}
}

func TestRankOneRaisesAndLowersTheRank(t *testing.T) {
	p := pair{t: t, rng: rand.New(rand.NewPCG(4, 4)), a: zeros(3, 3)}
	p.a.rows[0][0] = 1
	p.f = factorize(t, p.a, lu.Options{})
	for _, c := range []struct {
		sigma float64
		rank  int
	}{{1, 2}, {-1, 1}} {
		p.addRankOne(c.sigma, []float64{0, 1, 1}, []float64{0, 1, 0})
		if p.f.Rank() != c.rank || p.f.Updates() == 0 {
			t.Errorf("rank %d after %d updates, want %d", p.f.Rank(), p.f.Updates(), c.rank)
		}
		checkOperations(t, p.rng, p.f, p.a)
	}
}

func TestReplaceScaledColumnsByThemselves(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	const n = 30
	a := regular(rng, n, 3)
	for _, row := range a.rows {
		for j := range row {
			row[j] *= []float64{1e-8, 1, 1e8}[j%3]
		}
	}
	s := toSparse(t, a)
	for j := range n {
		f := factorize(t, a, lu.Options{})
		must(t, f.ReplaceColumn(j, s.Column(j)))
		if f.Rank() != n || f.Updates() != 1 {
			t.Fatalf("column %d: rank %d after %d updates", j, f.Rank(), f.Updates())
		}
		unit := make([]float64, n)
		unit[j] = 1
		p := applier{t: t}
		near(t, "own entry", p.apply(a.mul(false, unit), f.Solve)[j:j+1], []float64{1}, 1e-12)
	}
}

// The errors of a nearly singular matrix, or of a huge row, must leave with it.
func TestAccuracyReturns(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	const n = 40
	for trial := range 40 {
		p := pair{t: t, rng: rng, a: regular(rng, n, 3)}
		p.f = factorize(t, p.a, lu.Options{Pivoting: pivotings[trial%2]})
		k, weights := rng.IntN(n), integers(rng, n, 6)
		if trial%4 < 2 {
			unit := make([]float64, n)
			unit[k], weights[k] = 1, 1e-7
			old := p.a.mul(false, unit)
			p.replaceColumn(k, p.a.mul(false, weights))
			p.replaceColumn(k, old)
		} else {
			old := p.a.rows[k]
			p.replaceRow(k, floats.ScaleTo(weights, math.Pi*1e12, weights))
			p.replaceRow(k, old)
		}
		x, in := integers(rng, n, n), applier{t: t}
		near(t, "solution", in.apply(p.a.mul(false, x), p.f.Solve), x, 1e-11)
	}
}

func TestRefusedUpdatesChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	a := regular(rng, 5, 2)
	f, good := factorize(t, a, lu.Options{}), pack([]float64{1, 2})
	for _, c := range []struct {
		line sparse.Column
		want error
	}{
		{pack([]float64{1, math.NaN()}), sparse.ErrNotFinite},
		{pack([]float64{math.Inf(-1)}), sparse.ErrNotFinite},
		{pack([]float64{1e300}), sparse.ErrNotFinite},
		{sparse.Column{Index: []int32{5}, Value: []float64{1}}, sparse.ErrStructure},
		{sparse.Column{Index: []int32{-1}, Value: []float64{1}}, sparse.ErrStructure},
		{sparse.Column{Index: []int32{2, 2}, Value: []float64{1, 1}}, sparse.ErrStructure},
	} {
		for k, err := range []error{
			f.ReplaceColumn(0, c.line), f.AddColumn(c.line), f.ReplaceRow(0, c.line), f.AddRow(c.line),
			f.AddRankOne(1, c.line, good), f.AddRankOne(1, good, c.line),
		} {
			if !errors.Is(err, c.want) {
				t.Errorf("update %d with %v: %v, want %v", k, c.line, err, c.want)
			}
		}
	}
	if err := f.AddRankOne(math.NaN(), good, good); !errors.Is(err, sparse.ErrNotFinite) {
		t.Errorf("sigma NaN: %v", err)
	}
	checkOperations(t, rng, f, a)
	// Factors of extreme size whose product is not.
	must(t, f.AddRankOne(0x1p900, pack([]float64{0x1p-1000}), pack([]float64{0, 0x1p100})))
	a.rows[0][1]++
	checkOperations(t, rng, f, a)
}

func TestWarmUpdatesDoNotAllocate(t *testing.T) {
	const n = 200
	a := regular(rand.New(rand.NewPCG(8, 8)), n, 2)
	f, cols, rows, x := factorize(t, a, lu.Options{}), toSparse(t, a), toSparse(t, a.T()), sparse.NewVector(n)
	round := func() {
		for k := range n {
			must(t, errors.Join(
				f.ReplaceColumn(k, cols.Column(k)), f.ReplaceRow(k, rows.Column(k)),
				f.AddColumn(cols.Column(k)), f.DeleteColumn(n), f.AddRow(rows.Column(k)), f.DeleteRow(n),
				f.AddRankOne(1, cols.Column(k), rows.Column(k)), f.AddRankOne(-1, cols.Column(k), rows.Column(k))))
			x.SetUnit(k)
			f.Solve(x)
			f.SolveTrans(x)
		}
	}
	for range 5 {
		round()
	}
	if allocs := testing.AllocsPerRun(4, round); allocs != 0 {
		t.Errorf("%g allocations in %d updates", allocs, 8*n)
	}
}

// Lines of very different sizes make the rank a matter of tolerance, so it is
// compared only where a fresh factorization agrees with the SVD.
func TestScaledSequences(t *testing.T) {
	t.Parallel()
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(9, seed))
		p := pair{t: t, rng: rng, size: 4 + int(seed%3)*6, dependent: 0.3}
		p.a = regular(rng, p.size, 3)
		opts := lu.Options{Pivoting: pivotings[seed%2]}
		p.f = factorize(t, p.a, opts)
		for step := range 200 {
			m, n := p.a.Dims()
			scale, kind := rng.NormFloat64()*math.Pow(1e3, 2*rng.Float64()-1), rng.IntN(6)
			if x := p.line(kind == 0); kind == 0 && n > 0 {
				p.replaceColumn(rng.IntN(n), floats.ScaleTo(x, scale, x))
			} else if kind == 1 && m > 0 {
				p.replaceRow(rng.IntN(m), floats.ScaleTo(x, scale, x))
			} else {
				p.step(5)
			}
			if rank, clear := svdRank(p.a); clear && rank != p.f.Rank() && rank == factorize(t, p.a, opts).Rank() {
				t.Fatalf("seed %d, step %d: rank %d, want %d", seed, step, p.f.Rank(), rank)
			}
			a, in := toSparse(t, p.a), applier{t: t}
			b := residual.Consistent(a)
			if e := residual.BackwardError(a, in.apply(b, p.f.Solve), b); !(e <= 1e-12) {
				t.Fatalf("seed %d, step %d: backward error %g", seed, step, e)
			}
		}
	}
}

func TestNonzerosAndSize(t *testing.T) {
	f := factorize(t, regular(rand.New(rand.NewPCG(10, 10)), 60, 9), lu.Options{})
	l, u, _ := f.Export()
	haveL, haveU := f.Nonzeros()
	if f.Size() != 60 || haveL != l.Nonzeros()-60 || haveU != u.Nonzeros() {
		t.Errorf("size %d with %d and %d nonzeros; exported %d and %d", f.Size(), haveL, haveU, l.Nonzeros(), u.Nonzeros())
	}
	must(t, f.AddColumn(sparse.Column{}))
	if newL, newU := f.Nonzeros(); newL != haveL || newU != haveU {
		t.Errorf("an empty column changed %d and %d nonzeros to %d and %d", haveL, haveU, newL, newU)
	}
}

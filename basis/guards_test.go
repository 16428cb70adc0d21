package basis

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
)

// chain returns a bidiagonal basis, whose rows of B⁻¹ grow by step from each column
// to the next.
func chain(t *testing.T, m int, step float64, opts Options) *Basis {
	cols := []sparse.Column{slackColumn(0)}
	for p := int32(1); int(p) < m; p++ {
		cols = append(cols, sparse.Column{Index: []int32{p - 1, p}, Value: []float64{step, 1}})
	}
	b := Identity(0, opts)
	if err := b.Factorize(cols); err != nil {
		t.Fatal(err)
	}
	return b
}

// withPivot replaces column 0 of a chain after spoil has tampered with the solves.
func withPivot(t *testing.T, b *Basis, spoil func()) Reasons {
	col := sparse.Column{Index: []int32{0, 3}, Value: []float64{2, 1}}
	x, y := sparse.NewVector(b.m), sparse.NewVector(b.m)
	if err := errors.Join(b.SolveRow(x, 0), b.SolveColumn(y, col)); err != nil {
		t.Fatal(err)
	}
	spoil()
	if err := b.Replace(0, col); err != nil {
		t.Fatal(err)
	}
	return b.Stats().Reasons
}

func TestAnUpdateMustAgreeWithItsPivot(t *testing.T) {
	for _, method := range []Method{ForrestTomlin, BGR} {
		for off, want := range map[float64]int{1e-7: 1, 1e-12: 0} {
			b := chain(t, 8, 0.5, Options{Method: method})
			if got := withPivot(t, b, func() { b.last.pivot *= 1 + off }); got.Inaccurate != want {
				t.Errorf("%v, pivot off by %g: %+v", method, off, got)
			}
		}
	}
}

// The factors of a slightly different matrix agree with themselves, so only the
// residual can tell.
func TestAPivotIsJudgedAgainstTheMatrix(t *testing.T) {
	for _, method := range Methods() {
		for off, want := range map[float64]int{1e-5: 1, 1e-10: 0} {
			b := chain(t, 8, 0.5, Options{Method: method})
			b.Column(2).Value[0] *= 1 + off
			b.columns.measure(nil)
			if got := withPivot(t, b, func() {}); got.Inaccurate != want || off > 1e-6 && b.policy.tight == 0 {
				t.Errorf("%v, entry off by %g: %+v, %d strict cycles", method, off, got, b.policy.tight)
			}
		}
	}
}

func TestAutoTurnsToBlockLUAndBack(t *testing.T) {
	b := chain(t, 6, 60, Options{})
	if got := withPivot(t, b, func() {}); got.Unstable != 1 || b.Stats().Method != BlockLU || b.factors != factors(&b.ordered) {
		t.Fatalf("after a multiplier of 60⁵: %+v, method %v", got, b.Stats().Method)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for k := 0; b.Stats().Method == BlockLU; k++ {
		p := int32(k % 6)
		if err := b.Replace(int(p), sparse.Column{Index: []int32{p}, Value: []float64{1 + rng.Float64()}}); err != nil || k > 5000 {
			t.Fatalf("still block-LU after %d updates: %v", k, err)
		}
	}
}

func TestBlockLUKeepsASparseCWhereThatIsSafe(t *testing.T) {
	for _, c := range []struct {
		m      int
		step   float64
		opts   Options
		linked bool
	}{
		{200, 0.5, Options{}, true},
		{200, 1.15, Options{}, false}, // whose multipliers are too large
		{20, 0.5, Options{}, false},
		{200, 0.5, Options{Schur: schur.QR}, false},
		{200, 0.5, Options{Unguarded: true}, false},
	} {
		c.opts.Method = BlockLU
		b := chain(t, c.m, c.step, c.opts)
		if withPivot(t, b, func() {}); (b.factors == factors(&b.linked)) != c.linked {
			t.Errorf("%+v: the factors are linked: %v", c, !c.linked)
		}
	}
}

func TestCyclesEndWhenCarryingCostsAsMuchAsFactorizing(t *testing.T) {
	const m, updates = 300, 3000
	b, rng := Identity(m, Options{}), rand.New(rand.NewPCG(2, 2))
	for range updates {
		p := rng.Int32N(m)
		col := sparse.Column{Index: []int32{p, (p + 1) % m, (p + 7) % m, (p + 40) % m}, Value: []float64{4, rng.Float64(), rng.Float64(), rng.Float64()}}
		if err := b.Replace(int(p), col); err != nil {
			t.Fatal(err)
		}
	}
	s := b.Stats()
	if ratio := float64(s.CarryWork) / float64(s.Work(Factorizing)); s.Reasons.Costly < 10 || ratio < 1 || ratio > 2 {
		t.Errorf("carrying is %.2f of factorizing: %+v", ratio, s.Reasons)
	}
	if cap(b.columns.Index) > 5*b.columns.entries {
		t.Errorf("room for %d entries holds %d", cap(b.columns.Index), b.columns.entries)
	}
}

func TestALargeBasisLendsItsWorkspace(t *testing.T) {
	for m, held := range map[int]bool{100: true, largeBasis: false} {
		b := Identity(m, Options{})
		runtime.GC()
		if got := !reflect.ValueOf(&b.memory.factorizer).Elem().IsZero() || b.memory.lent.Value() != nil; got != held || b.Refactorize() != nil {
			t.Errorf("%d rows: the workspace has stayed: %v", m, got)
		}
	}
}

func TestInaccurateFreshFactorsRaiseTheThreshold(t *testing.T) {
	for _, c := range []struct {
		updates     int
		given, want float64
	}{{1, 0, 0.7}, {30, 0, 0}, {1, 0.2, 0.2}} {
		p, opts := policy{method: ForrestTomlin, updates: c.updates}, Options{Threshold: c.given}
		if p.nextMethod(opts, inaccurate); p.threshold(opts) != c.want {
			t.Errorf("%+v: threshold %g", c, p.threshold(opts))
		}
	}
}

func TestFreshFactorsCarryNothing(t *testing.T) {
	eachRow := sparse.NewVector(100)
	b := chain(t, 100, 0.5, Options{})
	if err := b.SolveRow(eachRow, 0); err != nil || b.Stats().CarryWork != 0 || b.Stats().Work(SolvingTrans) < 1000 {
		t.Errorf("%d of %d counted as carrying: %v", b.Stats().CarryWork, b.Stats().Work(SolvingTrans), err)
	}
}

func TestASuddenRecoveryNeedsNoTrial(t *testing.T) {
	for pivot, want := range map[float64]int{1e6: 1, 1e3: 0} {
		b := chain(t, 8, 0.5, Options{}) // whose factors pass any trial
		outer := b.meter.enter(Updating)
		b.reviewUpdate(1e6, pivot)
		if b.meter.leave(outer); b.Stats().Reasons.Inaccurate != want {
			t.Errorf("pivot %g: %+v", pivot, b.Stats().Reasons)
		}
	}
}

func TestRowsThatDoNotSuitTheFactorsGetNewOnes(t *testing.T) {
	row := func(v float64) []sparse.Column { return []sparse.Column{{Index: []int32{0}, Value: []float64{v}}} }
	for _, c := range []struct {
		step, entry    float64
		factorizations int // by Grow
	}{{0.5, 3, 0}, {0.5, 1e7, 1}, {0.5, 1e-7, 1}, {60, 3, 1}} {
		b := chain(t, 6, c.step, Options{})
		before := b.Stats().Factorizations
		if err := b.Grow(row(c.entry), nil); err != nil || b.Stats().Factorizations-before != c.factorizations {
			t.Errorf("%+v: %d factorizations, error %v", c, b.Stats().Factorizations-before, err)
		}
		for p := range b.m {
			if m := measure(b.Column(p), b.scaling.rows); math.Abs(m.checksum-b.columns.checksum[p]) > 1e-12*m.size || m.size != b.columns.size[p] {
				t.Errorf("%+v: column %d has stale measures", c, p)
			}
		}
	}
}

// Rounding errors that were kept would make sparse results dense.
func TestCancellationLeavesNoEntries(t *testing.T) {
	for _, method := range Methods() {
		b, x := chain(t, 50, 0.7, Options{Method: method}), sparse.NewVector(50)
		for p := 10; p < 50; p += 3 {
			x.SetColumn(b.Column(p))
			x.AddColumn(0.1, b.Column(p-1))
			if err := b.Solve(x, x); err != nil || len(x.Pattern()) != 2 {
				t.Errorf("%v: %d nonzeros, want 2; error %v", method, len(x.Pattern()), err)
			}
		}
	}
}

package kkt_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
)

// oracle is a KKT system in dense algebra.
type oracle struct {
	n, m   int
	h, a   *mat.Dense
	primal []float64
	dual   float64
	free   []bool
}

type curvature int

const (
	definite curvature = iota
	semidefinite
	indefinite
)

// randomOracle has small integer entries, so that singular working sets are
// common and clear-cut. The last m variables are slacks, and start free.
func randomOracle(rng *rand.Rand, structural, m int, kind curvature) *oracle {
	n := structural + m
	o := &oracle{n: n, m: m, h: mat.NewDense(n, n, nil), a: mat.NewDense(m, n, nil), primal: make([]float64, n), free: make([]bool, n)}
	entry := func() float64 { return float64((1 + rng.IntN(2)) * (2*rng.IntN(2) - 1)) }
	for j := range structural {
		for range 2 {
			o.a.Set(rng.IntN(m), j, entry())
		}
		if kind == definite {
			o.h.Set(j, j, o.h.At(j, j)+1)
		}
		if rng.IntN(2) == 0 {
			v, sign := mat.NewVecDense(n, nil), 1.0
			v.SetVec(j, entry())
			v.SetVec(rng.IntN(structural), entry())
			if kind == indefinite && rng.IntN(2) == 0 {
				sign = -1
			}
			o.h.RankOne(o.h, sign, v, v)
		}
	}
	for i := range m {
		o.a.Set(i, structural+i, -1)
		o.free[structural+i] = true
	}
	return o
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (o *oracle) system(t testing.TB, opts kkt.Options) *kkt.System {
	s := must(kkt.New(must(sparse.FromMat(o.h)), must(sparse.FromMat(o.a)), opts))
	check(t, s.SetRegularization(t.Context(), o.primal, o.dual))
	return s
}

// matrix returns K in full size, with the identity for the fixed variables.
func (o *oracle) matrix(free []bool) *mat.SymDense {
	k := mat.NewSymDense(o.n+o.m, nil)
	for j := range o.n {
		if k.SetSym(j, j, 1); !free[j] {
			continue
		}
		for i := range j {
			if free[i] {
				k.SetSym(i, j, o.h.At(i, j))
			}
		}
		k.SetSym(j, j, o.h.At(j, j)+o.primal[j])
		for i := range o.m {
			k.SetSym(o.n+i, j, o.a.At(i, j))
		}
	}
	for i := range o.m {
		k.SetSym(o.n+i, o.n+i, -o.dual)
	}
	return k
}

// inertia also returns the least magnitude of an eigenvalue.
func (o *oracle) inertia(free []bool) (in kkt.Inertia, least float64) {
	var eigen mat.EigenSym
	eigen.Factorize(o.matrix(free), false)
	least = math.Inf(1)
	for _, v := range eigen.Values(nil) {
		switch least = min(least, math.Abs(v)); {
		case math.Abs(v) < 1e-12:
			in.Zero++
		case v > 0:
			in.Positive++
		default:
			in.Negative++
		}
	}
	for _, isFree := range free {
		if !isFree {
			in.Positive--
		}
	}
	return in, least
}

func (o *oracle) updateHessian(u, v []float64) {
	r := mat.NewDense(o.n, o.n, nil)
	r.Outer(1, mat.NewVecDense(o.n, u), mat.NewVecDense(o.n, v))
	for j := range o.n {
		r.Set(j, j, r.At(j, j)+1)
	}
	o.h.Product(r.T(), mat.DenseCopyOf(o.h), r)
}

func randomVector(rng *rand.Rand, n int, scale float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = scale * rng.NormFloat64()
	}
	return v
}

// compare checks the working set and the three solves.
func (o *oracle) compare(t testing.TB, s *kkt.System, rng *rand.Rand) {
	t.Helper()
	b := randomVector(rng, o.n+o.m, 1)
	v, masked, count := sparse.NewVector(len(b)), slices.Clone(b), 0
	for i := range b {
		if rng.IntN(4) > 0 {
			b[i], masked[i] = 0, 0
		}
		v.Set(i, b[i])
	}
	for j, free := range o.free {
		if s.IsFree(j) != free {
			t.Fatalf("variable %d: free is %v", j, !free)
		}
		if count++; !free {
			count, masked[j] = count-1, 0
		}
	}
	if s.NumFree() != count {
		t.Fatalf("%d free variables, want %d", s.NumFree(), count)
	}
	var want mat.VecDense
	check(t, want.SolveVec(o.matrix(o.free), mat.NewVecDense(len(b), masked)))
	plain, refined, listed := slices.Clone(b), slices.Clone(b), make([]float64, len(b))
	check(t, s.Solve(plain[:o.n], plain[o.n:]))
	check(t, s.SolveSparse(v))
	for _, i := range v.Pattern() {
		listed[i] = v.AtVec(int(i))
	}
	if e := must(s.SolveRefined(t.Context(), refined[:o.n], refined[o.n:])); !(e < 1e-13) {
		t.Fatalf("backward error %g after refinement", e)
	}
	for k, got := range [][]float64{plain, listed, refined} {
		if d := floats.Distance(got, want.RawVector().Data, 2); !(d <= 1e-7*want.Norm(2)) {
			t.Fatalf("solve %d is off by %g of %g; %+v", k, d, want.Norm(2), s.Stats())
		}
		for j, free := range o.free {
			if !free && got[j] != 0 {
				t.Fatalf("solve %d moves fixed variable %d", k, j)
			}
		}
	}
}

// denseBase is a user's base without separate solves.
type denseBase struct{ lu mat.LU }

func (d *denseBase) Size() int { n, _ := d.lu.Dims(); return n }

func (d *denseBase) SolveTrans(x *sparse.Vector) { d.Solve(x) }

func (d *denseBase) Solve(x *sparse.Vector) {
	var v mat.VecDense
	if err := d.lu.SolveVecTo(&v, false, x); err != nil {
		panic(err)
	}
	x.SetDense(v.RawVector().Data)
}

func factorizeDensely(_ context.Context, k0 *sparse.Matrix) (border.Base, error) {
	d := new(denseBase)
	if d.lu.Factorize(k0); !(d.lu.Cond() < 1e13) {
		return nil, kkt.ErrSingular
	}
	return d, nil
}

// eachBase runs a test with borders kept as long as possible on each kind of
// base, and with the defaults.
func eachBase(t *testing.T, test func(*testing.T, kkt.Options)) {
	for name, opts := range map[string]kkt.Options{
		"default":     {},
		"ldl":         {LimitsOnly: true},
		"ldl unsplit": {LimitsOnly: true, Unsplit: true},
		"ldl qr":      {LimitsOnly: true, Schur: schur.QR},
		"lu":          {LimitsOnly: true, Base: kkt.LU},
		"lu unsplit":  {LimitsOnly: true, Base: kkt.LU, Unsplit: true},
		"user":        {LimitsOnly: true, Factorize: factorizeDensely},
	} {
		t.Run(name, func(t *testing.T) { test(t, opts) })
	}
}

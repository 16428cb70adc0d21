package border

import "github.com/blocklu/blocklu/sparse"

// Base is a factorization of a nonsingular matrix A0, used as a black box.
// Every solve overwrites its argument, which has length Size.
//
// A Matrix takes its base for singular if that has a method Rank() int whose result
// is below Size, or if its solves give a NaN or an infinity for ordinary data.
type Base interface {
	Size() int
	// Solve computes A0⁻¹·x.
	Solve(x *sparse.Vector)
	// SolveTrans computes A0⁻ᵀ·x.
	SolveTrans(x *sparse.Vector)
}

// SplitBase is a Base that can solve with each factor of A0 = L·U. The factors
// need not be triangular: they carry any permutation and scaling.
type SplitBase interface {
	Base
	SolveL(x *sparse.Vector)
	SolveU(x *sparse.Vector)
	SolveLTrans(x *sparse.Vector)
	SolveUTrans(x *sparse.Vector)
}

// SymmetricBase is a Base that can solve with each factor of A0 = L·D·Lᵀ, where
// D is symmetric.
type SymmetricBase interface {
	Base
	SolveL(x *sparse.Vector)
	SolveD(x *sparse.Vector)
	SolveLTrans(x *sparse.Vector)
}

// Form names what is stored of the borders V and W.
type Form uint8

const (
	// Auto is Split for a SplitBase, and Whole for any other.
	Auto Form = iota
	// Split stores Y = L⁻¹·V and Z = U⁻ᵀ·W, which are usually far sparser than
	// A0⁻¹·V. It needs a SplitBase.
	Split
	// Whole stores Y = A0⁻¹·V, and W as it is (Eldersveld and Saunders 1992).
	Whole
	// Unsolved stores V and W as they are, and pays with a second solve with A0
	// in each solve: the Schur-complement method of Bisschop and Meeraus (1977).
	Unsolved
	// Symmetric is for W = V and a symmetric corner. It stores Y = D⁻¹·L⁻¹·V
	// alone, and needs a SymmetricBase.
	Symmetric
)

// step is one kind of solve with the base.
type step uint8

const (
	nothing step = iota
	whole
	wholeTrans
	lower
	upper
	lowerTrans
	upperTrans
	diagonal
)

// route lists the solves with the base that make up a bordered solve:
//
//	x ← first·x;  t ← C⁻¹·(t − otherᵀ·probe·x);  x ← last·(middle·x − own·t)
//
// where own is Y and other is Z, or the reverse in a transposed solve.
type route struct{ first, probe, middle, last step }

// routes holds, for each form, the plain route and the transposed one.
var routes = [...][2]route{
	Split:     {{first: lower, last: upper}, {first: upperTrans, last: lowerTrans}},
	Whole:     {{first: whole}, {last: wholeTrans}},
	Unsolved:  {{probe: whole, last: whole}, {probe: wholeTrans, last: wholeTrans}},
	Symmetric: {{first: lower, middle: diagonal, last: lowerTrans}},
}

// solver is a base under each interface that it satisfies.
type solver struct {
	Base
	split     SplitBase
	symmetric SymmetricBase
	// ownerChecks spares package basis, which meets every entry of a result anyway, a
	// search for NaNs that would cost it 2% of a pivot.
	ownerChecks bool
}

func (s *solver) apply(kind step, x *sparse.Vector) {
	switch {
	case kind == nothing:
	case kind == whole:
		s.Solve(x)
	case kind == wholeTrans:
		s.SolveTrans(x)
	case kind == upper:
		s.split.SolveU(x)
	case kind == upperTrans:
		s.split.SolveUTrans(x)
	case kind == diagonal:
		s.symmetric.SolveD(x)
	case kind == lower && s.split != nil:
		s.split.SolveL(x)
	case kind == lower:
		s.symmetric.SolveL(x)
	case s.split != nil:
		s.split.SolveLTrans(x)
	default:
		s.symmetric.SolveLTrans(x)
	}
}

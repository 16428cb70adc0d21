package basis

import (
	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
)

// factors is what a Basis solves with and updates, in the caller's indices. It
// books its own work.
type factors interface {
	// restart, replace and describe are as for a method.
	restart(r *markowitz.Result)
	replace(u update) reason
	describe(s *Stats)

	solve(dst, rhs *work.Vector) error
	solveTrans(dst, rhs *work.Vector) error
	// solveRow keeps its half-way result for replace, and returns the largest
	// magnitude in dst for the scaled rows.
	solveRow(dst *work.Vector, p int) (largest float64, err error)
	// solveColumn solves for b.last.column likewise, and for rhs2 unless that is
	// nil.
	solveColumn(dst, dst2, rhs2 *work.Vector) error
}

// method is one way to keep factors of B through replacements.
//
// It works on vectors indexed by place, which b.rows and b.cols translate to
// the caller's rows and positions. They have length() entries and width 1,
// except that solve also gets width 2. It counts its work in their State.
type method interface {
	// restart begins from fresh factors of b.columns: r, or the caller's
	// black box in b.base if r is nil. It sets b.rows and b.cols, usually through
	// b.freeze, and may keep the storage of r.
	restart(r *markowitz.Result)
	// length returns the number of places in use, in whole groups of four.
	length() int
	// solve overwrites x with the solution of B·x = x. If keep is set, side 0 is
	// the column that replace may be given.
	solve(x *work.Vector, keep bool) error
	// solveTrans does the same with Bᵀ. If keep is set, x is b.cols' image of the
	// unit vector of the position that replace may be given.
	solveTrans(x *work.Vector, keep bool) error
	// replace updates the factors for the kept position and column, while
	// b.columns still holds the old one. If it returns a reason to refactorize
	// instead, the factors must still be those of the old matrix.
	replace(u update) reason
	// describe fills in the sizes of the factors and updates.
	describe(s *Stats)
}

// update is a replacement whose solves have been made. The new column is
// b.last.column.
type update struct {
	position int
	pivot    float64 // entry position of B⁻¹·column
}

// newMethod builds each Method other than Auto.
var newMethod = [numMethods]func(b *Basis) method{
	BlockLU:       func(b *Basis) method { return &blockLU{b: b, form: border.Auto} },
	Tableau:       func(b *Basis) method { return &blockLU{b: b, form: border.Whole} },
	Schur:         func(b *Basis) method { return &blockLU{b: b, form: border.Unsolved} },
	ProductForm:   func(b *Basis) method { return &productForm{b: b} },
	BGR:           func(b *Basis) method { return &bartelsGolub{b: b} },
	ForrestTomlin: func(b *Basis) method { return &forrestTomlin{b: b} },
}

package kkt

import (
	"cmp"
	"context"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
)

// Base names the package that factorizes K0.
type Base uint8

const (
	// LDL is symmetric factors from package ldl. Only Y is stored.
	LDL Base = iota
	// LU is factors from package lu. Both Y and Z are stored.
	LU
)

var baseNames = enum.Names[Base]{"ldl", "lu"}

// String returns "ldl" or "lu".
func (b Base) String() string { return baseNames.String(b) }

// MarshalText returns the name that String does.
func (b Base) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText accepts the names that String returns.
func (b *Base) UnmarshalText(text []byte) error { return baseNames.Parse(b, "base", text) }

// Options configure a System. The zero value is the default.
type Options struct {
	// Base chooses the factorization of K0, unless Factorize is set.
	Base Base
	// Factorize, if set, is the caller's own solver for K0, which it receives with
	// both triangles. It reports a singular matrix by an error that wraps
	// ErrSingular, and must then leave its previous result usable. A result that is
	// also a border.SplitBase or border.SymmetricBase keeps Y and Z sparser.
	Factorize func(ctx context.Context, k0 *sparse.Matrix) (border.Base, error) `json:"-"`
	// Unsplit forgoes separate solves with the factors of K0, to show their worth.
	Unsplit bool
	// Threshold, in (0, 0.5], is the base's pivot threshold. Zero is its default.
	Threshold float64
	// Schur is how the Schur complement C is factorized: by eliminations, which is
	// the default, or by plane rotations as QC = R.
	Schur schur.Kind

	// K is factorized afresh when the borders have cost as much counted work as
	// that would, and in any case beyond these limits.

	// MaxUpdates limits the changes to one K0. The default is 5,000.
	MaxUpdates int
	// MaxColumns limits the columns appended to Y, deleted ones included. The
	// default is 3,000.
	MaxColumns int
	// MaxNonzeros limits the entries of Y and Z. The default is 50 million.
	MaxNonzeros int
	// MaxSize limits the order of the Schur complement C. The default is 1,000.
	MaxSize int
	// MaxCondition limits the estimated condition of C, taken relative to the
	// terms that formed it. The default is 1e10, or 1e12 under regularization.
	MaxCondition float64
	// LimitsOnly turns the counted work off as a reason to factorize.
	LimitsOnly bool

	// Observe, if set, is called after each change of the working set or of H.
	Observe func(Stats) `json:"-"`
}

// resolved returns the options with the defaults of the counts filled in.
func (o Options) resolved() (Options, error) {
	switch {
	case !baseNames.Has(o.Base):
		return o, fault.Option("kkt", "Base is %v", o.Base)
	case o.Schur != schur.LU && o.Schur != schur.QR:
		return o, fault.Option("kkt", "Schur is %v", o.Schur)
	case !(o.Threshold >= 0 && o.Threshold <= 0.5):
		return o, fault.Option("kkt", "Threshold is %g, want a value in (0, 0.5]", o.Threshold)
	case min(o.MaxUpdates, o.MaxColumns, o.MaxNonzeros, o.MaxSize) < 0 || !(o.MaxCondition >= 0):
		return o, fault.Option("kkt", "limits may not be negative: MaxUpdates %d, MaxColumns %d, MaxNonzeros %d, MaxSize %d, MaxCondition %g",
			o.MaxUpdates, o.MaxColumns, o.MaxNonzeros, o.MaxSize, o.MaxCondition)
	}
	o.MaxUpdates, o.MaxColumns = cmp.Or(o.MaxUpdates, 5000), cmp.Or(o.MaxColumns, 3000)
	o.MaxNonzeros, o.MaxSize = cmp.Or(o.MaxNonzeros, 50_000_000), cmp.Or(o.MaxSize, 1000)
	return o, nil
}

// Reasons counts the factorizations that a System chose to make, by cause.
type Reasons struct {
	// The limits MaxUpdates, MaxColumns, MaxNonzeros, MaxSize and MaxCondition.
	Updates, Columns, Nonzeros, Size, Condition int
	// Costly is for borders that cost more than a factorization.
	Costly int
	// Inaccurate is for solutions that refinement could not mend, and for borders
	// that failed a test solve.
	Inaccurate int
}

// Stats counts what a System has done, and describes its factors.
type Stats struct {
	// Updates counts variables freed or fixed, and updates of H.
	Factorizations, Updates, Solves, Refinements int
	Reasons                                      Reasons
	// BorderSize is the order of C.
	BorderSize int
	// The entries held in Y, in Z, and in the factors of K0. For a user's base
	// the last is that of K0 itself.
	NonzerosY, NonzerosZ, NonzerosBase int
	// Work is the counted cost so far, in units of about one sparse multiply-add.
	Work int64
}

package basis

import (
	"context"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
)

// Method is a way to update the factors when a column is replaced.
type Method uint8

const (
	// Auto chooses among the methods by counted work.
	Auto Method = iota
	// BlockLU is the split block-LU update: L0·Y = V and U0ᵀ·Z = E. While results
	// are hypersparse it keeps sparse factors of C, and otherwise dense ones.
	BlockLU
	// Tableau is the block-LU update of Eldersveld and Saunders (1992): B0·Y = V.
	Tableau
	// Schur is the Schur-complement update, which stores no Y and solves twice
	// with B0 (Bisschop and Meeraus 1977).
	Schur
	// ProductForm appends one eta vector for each update.
	ProductForm
	// BGR is the stable update of U of Bartels and Golub (1969) and Reid (1982).
	BGR
	// ForrestTomlin is the update of Forrest and Tomlin (1972), on frozen factors.
	ForrestTomlin

	numMethods = iota
)

var methodNames = enum.Names[Method]{"auto", "blu", "blu-tableau", "sc", "pf", "bgr", "ft"}

// Methods returns every Method, Auto first.
func Methods() []Method {
	return []Method{Auto, BlockLU, Tableau, Schur, ProductForm, BGR, ForrestTomlin}
}

// String returns auto, blu, blu-tableau, sc, pf, bgr or ft.
func (m Method) String() string { return methodNames.String(m) }

// MarshalText returns the name that String gives.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText accepts the names that String gives.
func (m *Method) UnmarshalText(text []byte) error { return methodNames.Parse(m, "method", text) }

// Options configure a Basis. The zero value is a good default.
type Options struct {
	// Method is the way to update.
	Method Method
	// Interval, if positive, refactorizes at every Interval-th replacement
	// instead of by counted work. Accuracy can call for a factorization sooner,
	// and so can lack of room, after 16,384 updates or more.
	Interval int
	// Threshold is the least size of a pivot of the factorization relative to
	// the largest entry of its column, up to 1. The default is 0.1, raised for
	// as long as fresh factors prove inaccurate.
	Threshold float64
	// Unguarded turns off the tests of accuracy and stability that lead to a
	// refactorization. It is for studying the methods.
	Unguarded bool
	// Factorize, if set, is the caller's own factorization, used as a black box
	// in place of the built-in one. If it fails, the Base that it last returned
	// must remain usable. Factors that do not solve with the matrix count as those of
	// a singular one. BlockLU uses separate solves with L and U if the Base
	// is a border.SplitBase. BGR and ForrestTomlin cannot use a black box.
	Factorize func(b *sparse.Matrix) (border.Base, error)
	// Schur is how the block-LU and Schur-complement methods factorize a dense C.
	// The default is LU. With QR, which Eldersveld and Saunders use, C is always dense.
	Schur schur.Kind
	// Timing fills in Stats.Time, for two readings of the clock in each call.
	Timing bool
	// Labels, if set, adds the pprof label "phase" to the goroutine during each
	// call. Afterwards the goroutine has the labels of this context.
	Labels context.Context
}

func (o Options) check() error {
	switch {
	case !methodNames.Has(o.Method):
		return fault.Option("basis", "Method is %v", o.Method)
	case o.Schur > schur.QR:
		return fault.Option("basis", "Schur is %d", uint8(o.Schur))
	case o.Interval < 0:
		return fault.Option("basis", "Interval is %d, which is negative", o.Interval)
	case !(o.Threshold >= 0 && o.Threshold <= 1):
		return fault.Option("basis", "Threshold is %g, want a value in (0, 1]", o.Threshold)
	case o.Factorize != nil && (o.Method == BGR || o.Method == ForrestTomlin):
		return fault.Option("basis", "method %v cannot use a black-box factorization", o.Method)
	}
	return nil
}

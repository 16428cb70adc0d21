package lu

import (
	"github.com/blocklu/blocklu/internal/elimination/planned"
	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// Method names a way to eliminate.
type Method uint8

const (
	// Auto chooses from the pattern. It takes Markowitz for a matrix that is small or
	// not square, and for any Pivoting but Partial.
	Auto Method = iota
	// Markowitz searches for each pivot in turn. It takes any matrix and finds the rank.
	Markowitz
	// Multifrontal plans the order from the pattern and works on dense blocks. It is
	// for matrices that fill in, such as those of grids and finite elements.
	Multifrontal
	// LeftLooking plans the order from the pattern and works column by column. It is for
	// matrices that stay very sparse, such as those of circuits.
	LeftLooking
)

var methodNames = enum.Names[Method]{"auto", "markowitz", "multifrontal", "left-looking"}

// String returns the name in lower case.
func (m Method) String() string { return methodNames.String(m) }

// MarshalText returns the name in lower case.
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText accepts the names that String returns.
func (m *Method) UnmarshalText(text []byte) error { return methodNames.Parse(m, "method", text) }

var engines = [...]planned.Engine{Auto: planned.ByFill, Multifrontal: planned.Multifrontal, LeftLooking: planned.LeftLooking}

// leastPlanned is the order below which a plan costs as much as it saves.
const leastPlanned = 100

// plans reports whether an m×n matrix is first tried in a planned order.
func (o Options) plans(m, n int) bool {
	if o.Method == Auto {
		return o.Pivoting == Partial && m == n && n >= leastPlanned
	}
	return o.Method != Markowitz && m == n && n > 0
}

// Stats describes the last factorization.
type Stats struct {
	// Method is the one that made the factors, and is never Auto. It is Multifrontal if
	// that took any diagonal block, and Markowitz if a planned order failed.
	Method Method
	// Blocks is the number of diagonal blocks that were factorized apart.
	Blocks int
	// Scaled says that rows and columns were scaled to choose the pivots, and Matched that
	// rows were permuted beforehand to bring large entries to the diagonal.
	Scaled, Matched bool
	// Delays counts the times that a pivot was passed on to a later front.
	Delays int
	// Reused says that Refactorize kept the order of the factorization before.
	Reused bool
	// Bytes is about the memory that the factors and their workspace hold, apart from A
	// and from what solves and updates have added.
	Bytes int64
}

// Stats describes the last factorization.
func (f *Factor) Stats() Stats {
	f.checkMade()
	b := f.base
	s := Stats{Method: Markowitz, Blocks: 1, Scaled: len(b.rowScale) > 0, Reused: b.reused}
	if b.isPlanned {
		p := b.plan()
		s.Method, s.Blocks, s.Matched, s.Delays = LeftLooking, p.Blocks, p.Matched, p.Delays()
		if p.HasFronts() {
			s.Method = Multifrontal
		}
	}
	for _, b := range [...]*frozen{b, f.next} {
		if b != nil {
			s.Bytes += b.planned.Bytes() + b.search.engine.Bytes() + memory.Of(b.search.values, b.padded)
		}
	}
	return s
}

// Trim releases the workspace that Factorize and Refactorize keep for their next call.
// New has done so already. Trim needs f to itself.
func (f *Factor) Trim() {
	f.checkMade()
	f.next, f.snapshots = nil, refine.Snapshots{}
	b := f.base
	if b.search.trim(); b.isPlanned {
		b.plan().Trim()
		b.search, b.padded = search{}, nil
	} else {
		b.planned, b.expander = planned.Factor{}, planned.Expander{}
	}
}

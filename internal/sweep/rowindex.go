package sweep

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// rowIndex lists the entries of a Store by row, so that a transposed product
// with a hypersparse vector reads only the rows that it needs. It catches up
// with the Store when it is used; dense work never pays for it.
type rowIndex struct {
	indexed int      // columns
	used    []uint64 // bit i: row i has a list
	first   []int32  // by row: its latest node
	nodes   []rowNode
	rows    int // with a list
}

type rowNode struct {
	next, col int32 // next is −1 at the end of the list
	value     float64
}

func (r *rowIndex) reset() {
	if r.indexed > 0 {
		clear(r.used)
	}
	r.indexed, r.rows, r.nodes = 0, 0, r.nodes[:0]
}

// update indexes the columns committed since the last call, and returns the work done.
func (r *rowIndex) update(s *Store) int {
	if r.indexed == 0 && len(r.first) != s.rows {
		r.used, r.first = work.Zeroed(r.used, s.rows>>6+1), work.Sized(r.first, s.rows)
	}
	before := len(r.nodes)
	for ; r.indexed < len(s.columns); r.indexed++ {
		s.Column(r.indexed, func(i int, v float64) {
			known := int32(r.used[i>>6] >> (i & 63) & 1)
			r.nodes = append(r.nodes, rowNode{r.first[i] | (known - 1), int32(r.indexed), v})
			r.first[i] = int32(len(r.nodes) - 1)
			r.used[i>>6] |= 1 << (i & 63)
			r.rows += int(1 - known)
		})
	}
	return 12 * (len(r.nodes) - before)
}

// Tuning.
var RowCost = 16.0

// costByRows predicts the work of a transposed product with x done by rows.
// Stored columns and right-hand sides fill the same rows, so a nonzero of x is
// taken to meet a list of mean length.
func (s *Store) costByRows(x *work.Vector) int64 {
	if x.Form() == work.Dense || len(s.columns) == 0 {
		return math.MaxInt64
	}
	rows := max(s.byRow.rows, 4*s.nonzeros/len(s.columns), 1)
	length := float64(s.nonzeros) / float64(rows)
	upkeep := 12 * float64(s.nonzeros) / float64(len(s.columns))
	return int64(upkeep + float64(x.Count())*RowCost*(0.5+length))
}

// noSweep tells push that the coefficients are not part of the vector.
const noSweep = -1

// push computes z −= Sᵀ·x row by row. In a sweep z is x from first on, and the
// entries that it reaches are marked and pushed in their turn.
func (r *rowIndex) push(s *Store, z []float64, x *work.Vector, first int) {
	spent := r.update(s)
	marks, summary := x.Marks()
	for k := range summary {
		for words := ^uint64(0); summary[k]&words != 0; {
			w := k<<6 + nextBit(summary[k], &words, false)
			if w >= len(r.used) {
				break
			}
			for live := r.used[w]; marks[w]&live != 0; {
				spent += r.pushRow(s.columns, z, x, w<<6+nextBit(marks[w], &live, false), first)
			}
		}
	}
	x.State().Work += int64(spent)
}

func (r *rowIndex) pushRow(columns []stored, z []float64, x *work.Vector, i, first int) int {
	values, shift, drop := x.Values(), x.Width()-1, &x.State().Drop
	a, b, spent := values[i<<shift], values[i<<shift+shift], 25
	if math.Abs(a) <= drop[0] && math.Abs(b) <= drop[shift] {
		return spent
	}
	for k := r.first[i]; k >= 0; k = r.nodes[k].next {
		node := &r.nodes[k]
		v, j := node.value*columns[node.col].scale, int(node.col)
		za, zb := z[j<<shift]-v*a, z[j<<shift+shift]-v*b
		z[j<<shift], z[j<<shift+shift] = za, zb
		if first != noSweep {
			x.Mark(first + j)
		}
		spent += 10
	}
	return spent
}

package yblock

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/marked"
)

// rowIndex lists the entries of a Store by row, so that a transposed product
// with a hypersparse vector reads only the rows that it needs. It catches up
// with the Store when it is used; dense work never pays for it.
type rowIndex struct {
	marked.Lists
	started          bool
	columns, retired int // how many of the Store's it has seen
}

// update catches up with s, naming column j first+j.
func (r *rowIndex) update(s *Store, x *work.Vector) {
	if !r.started {
		r.Reset(s.rows)
		r.started, r.columns, r.retired = true, 0, 0
	}
	for ; r.columns < len(s.columns); r.columns++ {
		c, name := &s.columns[r.columns], int32(s.first+r.columns)
		for k := c.blockStart; k < c.blockEnd; k++ {
			row := work.EntryAt(s.blockRow[k])
			for lane, v := range &s.blockValue[k] {
				if v != 0 {
					r.Add(row+lane, name, c.scale*v)
				}
			}
		}
		values := s.singleValue[c.singleStart:c.singleEnd]
		for k, at := range s.singleRow[c.singleStart:c.singleEnd] {
			if values[k] != 0 {
				r.Add(work.EntryAt(at), name, c.scale*values[k])
			}
		}
		x.State().AddFixed(indexWork * int64(s.counts[r.columns]))
	}
	for ; r.retired < len(s.retired); r.retired++ {
		r.Delete(s.retired[r.retired])
	}
}

// costByRows predicts the work of a transposed product with x done by rows.
// Stored columns and right-hand sides fill the same rows, so a nonzero of x is
// taken to meet a list of mean length. A quarter of any backlog is charged to
// this product, and the rest to those that will follow.
func (s *Store) costByRows(x *work.Vector) int64 {
	if x.Form() == work.Dense || len(s.columns) == 0 {
		return math.MaxInt64
	}
	r, columns := &s.byRow, len(s.columns)
	rows, behind := 0, columns
	if r.started {
		rows, behind = r.Sources(), columns-r.columns
	}
	mean := float32(s.nonzeros) / float32(columns)
	length := float32(s.nonzeros) / work.AtLeast(float32(rows+1), 4*mean)
	return int64(indexWork/4*mean*float32(4+behind) + rowStepWork*float32(x.Count())*(1+length))
}

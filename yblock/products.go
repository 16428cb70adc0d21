package yblock

import (
	"math"

	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/marked"
	"github.com/blocklu/blocklu/sparse"
)

// The products of a Store S take one coefficient for each column and side,
// interleaved like the vector. The coefficients of the sweeps are the entries of
// the vector itself from first on.

// subProduct computes x −= S·z. It drops no coefficient, since those need not be
// in the units of x.
func (s *Store) subProduct(x *work.Vector, z []float64) {
	s.check(x, z)
	if x.Form() == work.Dense || !s.fitsMarked(x, z) {
		s.subDense(x, z)
		return
	}
	shift, drop := x.Width()-1, x.State().Drop
	x.State().Drop = [2]float64{}
	for from := 0; from < len(s.columns); from += 64 {
		pending := uint64(0)
		for j := from; j < min(from+64, len(s.columns)); j++ {
			pending |= uint64(work.Bit(z[j<<shift] != 0)|work.Bit(z[j<<shift+shift] != 0)) << (j & 63)
		}
		s.subMarked(x, z, s.columns, from, &pending, ^uint64(0))
	}
	x.State().Drop = drop
}

// fitsMarked reports whether S·z has few enough entries for x to keep its marks.
// It must also be finite, or the last block could mark entries beyond the end.
func (s *Store) fitsMarked(x *work.Vector, z []float64) bool {
	shift, entries, sum := x.Width()-1, 0, 0.0
	for j := range s.columns {
		size := math.Abs(z[j<<shift]) + math.Abs(z[j<<shift+shift])
		entries += work.Bit(size != 0) * s.columns[j].entries()
		if sum += size; 2*entries > x.Len() {
			return false
		}
	}
	return fault.Finite(sum)
}

// SweepBack computes x −= column j times x[first+j] for every j, last first. If
// column j has no entry from row first+j on, that is a solve with the unit upper
// triangle I + [0 S], where S holds the columns: the spikes of a factorization.
func (s *Store) SweepBack(v *sparse.Vector) {
	x := raw(v)
	z := x.Values()[s.first*x.Width():]
	s.check(x, z)
	if x.Form() == work.Dense || x.Len()%4 != 0 { // see fitsMarked
		s.subDense(x, z)
		return
	}
	marks, _ := x.Marks()
	end := s.first + len(s.columns)
	for w := (end - 1) >> 6; w >= s.first>>6 && end > s.first; w-- {
		if marks[w] != 0 {
			s.subMarked(x, z, s.columns, w<<6-s.first, &marks[w], work.RangeMask(w, s.first, end))
		}
	}
}

// subTransProduct computes z −= Sᵀ·x.
func (s *Store) subTransProduct(z []float64, x *work.Vector) {
	s.check(x, z)
	rows := s.costByRows(x)
	switch searches := searchWork * int64(x.Count()) * int64(len(s.columns)); {
	case searches < min(rows, s.cost):
		s.subSearched(z, x)
		x.State().Work += searches
	case rows < s.cost:
		s.byRow.update(s, x)
		x.State().Work += s.byRow.Walk(x, z, false, false)
	default:
		s.subDots(z, x, s.columns)
		x.State().Work += s.cost
	}
}

// subSearched is subTransProduct for a vector with very few nonzeros.
func (s *Store) subSearched(z []float64, x *work.Vector) {
	values, width := x.Values(), x.Width()
	for side := range width {
		s.list = x.AppendNonzeros(s.list[:0], side)
		for _, i := range s.list {
			for j := range s.columns {
				z[j*width+side] -= s.at(int(i), j) * values[int(i)*width+side]
			}
		}
	}
}

// SweepForward solves with the transpose of that triangle: it computes
// x[first+j] −= column j · x for every j, in order.
func (s *Store) SweepForward(v *sparse.Vector) {
	x := raw(v)
	shift := x.Width() - 1
	z := x.Values()[s.first<<shift:]
	s.check(x, z)
	if s.costByRows(x) < s.cost {
		s.byRow.update(s, x)
		x.State().Work += s.byRow.Solve(x, false)
		return
	}
	s.subDots(z, x, s.columns)
	x.State().Work += s.cost
	if x.Form() == work.Dense {
		return
	}
	x.Marks()
	marks := &s.marks
	for from, end := s.first&^63, s.first+len(s.columns); from < end; from += 4096 {
		count := min(end-from, 4096)
		for side := range x.Width() {
			marked.Scan(marks, x, side, from, count, 0)
			for w, word := range marks[:(count+63)>>6] {
				x.MarkWord(from>>6+w, word&work.RangeMask(from>>6+w, 0, x.Len()))
			}
		}
	}
}

// Dot returns the product of column j, or of the Staged one, with v.
func (s *Store) Dot(j int, v *sparse.Vector) float64 {
	x := raw(v)
	s.checkRows(x)
	var z [2]float64
	c := [1]stored{*s.column(j)}
	s.subDots(z[:], x, c[:])
	if x.State().Work += c[0].cost(); j == Staged {
		x.State().Fixed += c[0].cost()
	}
	return -z[0]
}

// SubColumn computes v −= column j times z. It may take a z within the drop
// tolerance of v for zero.
func (s *Store) SubColumn(v *sparse.Vector, j int, z float64) { s.subColumn(raw(v), j, [2]float64{z}) }

// SubColumnPair is SubColumn for both vectors of a pair, each with its own z.
func (s *Store) SubColumnPair(p *sparse.Pair, j int, z [2]float64) {
	s.subColumn((*work.Vector)(p), j, z)
}

func (s *Store) subColumn(x *work.Vector, j int, z [2]float64) {
	s.checkRows(x)
	_ = s.columns[j]
	if x.Form() != work.Dense && x.Len()%4 == 0 {
		pending := uint64(1)
		s.subMarked(x, z[:], s.columns[j:], 0, &pending, 1)
		return
	}
	x.Forget()
	s.subColumns(x, z[:], s.columns[j:j+1])
	x.State().Work += s.columns[j].cost()
}

func (s *Store) check(x *work.Vector, z []float64) {
	s.checkRows(x)
	if len(z) < len(s.columns)*x.Width() {
		panic("yblock: too few coefficients")
	}
}

func (s *Store) checkRows(x *work.Vector) {
	if x.Len() < s.extent || x.Buffer() == nil {
		panic("yblock: vector is shorter than the stored columns")
	}
}

// subMarked subtracts from a vector that keeps its marks the columns from+b
// times their coefficients, last first, for the bits b of pending that are
// allowed. The columns may set lower bits of pending.
func (s *Store) subMarked(x *work.Vector, z []float64, columns []stored, from int, pending *uint64, allowed uint64) {
	x.Marks()
	if cpu.Vectorized() {
		spent, marked := runSubMarked(s, x, &z[0], columns, from, pending, allowed)
		x.State().Work += int64(spent)
		x.CountMarks(marked)
		return
	}
	shift, drop := x.Width()-1, &x.State().Drop
	for *pending&allowed != 0 {
		j := from + work.NextBit(*pending, &allowed, true)
		if math.Abs(z[j<<shift]) <= drop[0] && math.Abs(z[j<<shift+shift]) <= drop[shift] {
			continue
		}
		c := &columns[j]
		s.subColumnsPortable(x.Buffer(), x.Width(), z[j<<shift:], columns[j:j+1])
		zero := 0 * c.scale * (z[j<<shift] + z[j<<shift+shift]) // NaN if every lane changes
		for k := c.blockStart; k < c.blockEnd; k++ {
			i, v := work.EntryAt(s.blockRow[k]), &s.blockValue[k]
			x.MarkWord(i>>6, uint64(work.Bit(v[0] != zero)|work.Bit(v[1] != zero)<<1|work.Bit(v[2] != zero)<<2|work.Bit(v[3] != zero)<<3)<<(i&63))
		}
		for _, at := range s.singleRow[c.singleStart:c.singleEnd] {
			x.Mark(work.EntryAt(at))
		}
		x.State().Work += int64(layout.ColumnWork + layout.ColumnItemWork*c.entries())
	}
}

// subDense subtracts all columns times z, and leaves x Dense if there are any.
func (s *Store) subDense(x *work.Vector, z []float64) {
	if len(s.columns) > 0 {
		x.Forget()
		s.subColumns(x, z, s.columns)
		x.State().Work += s.cost
	}
}

// batch returns how many columns one assembly call may take.
func (s *Store) batch() int {
	if s.items() < 4*work.CallEntries {
		return math.MaxInt32
	}
	return max(4*work.CallEntries/(s.rows+1), 1)
}

func (s *Store) subColumns(x *work.Vector, z []float64, columns []stored) {
	buffer, width := x.Buffer(), x.Width()
	for end := len(columns); end > 0; {
		start := max(end-s.batch(), 0)
		if !cpu.Vectorized() {
			s.subColumnsPortable(buffer, width, z[start*width:], columns[start:end])
		} else {
			runScatter(s, width, &buffer[0], &z[start*width], columns[start:end])
		}
		end = start
	}
	// The last block may reach into the margin, and has added 0 times z there.
	if margin := buffer[len(buffer)-work.Margin*width:]; margin[0]+margin[width-1] != 0 {
		clear(margin)
	}
}

func (s *Store) subDots(z []float64, x *work.Vector, columns []stored) {
	buffer, width := x.Buffer(), x.Width()
	for start := 0; start < len(columns); {
		end := start + min(s.batch(), len(columns)-start)
		if !cpu.Vectorized() {
			s.subDotsPortable(z[start*width:], buffer, width, columns[start:end])
		} else {
			runDots(s, width, &buffer[0], &z[start*width], columns[start:end])
		}
		start = end
	}
}

func raw(v *sparse.Vector) *work.Vector { return (*work.Vector)(v) }

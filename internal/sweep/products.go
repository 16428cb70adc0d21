package sweep

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
)

// The products of a Store S take one coefficient for each column and side,
// interleaved like the vector. The coefficients of the sweeps are the entries of
// the vector itself from first on: column j then has no entry from first+j on,
// and I + [0 S] is a unit upper triangle.

// SubProduct computes x −= S·z.
func (s *Store) SubProduct(x *work.Vector, z []float64) {
	s.check(x, z)
	j := len(s.columns)
	for budget := markedBudget(x); j > 0 && budget > 0; j-- {
		budget -= s.subMarked(x, j-1, z[(j-1)*x.Width():])
	}
	s.subDense(x, z, j)
}

// SweepBack solves with that triangle: x −= column j times x[first+j], last first.
func (s *Store) SweepBack(x *work.Vector, first int) {
	z := x.Values()[first*x.Width():]
	s.check(x, z)
	j := len(s.columns)
	for budget := markedBudget(x); j > 0 && budget > 0; {
		if j = max(markedBefore(x, first+j, first)+1-first, 0); j > 0 {
			j--
			budget -= s.subMarked(x, j, z[j*x.Width():])
		}
	}
	s.subDense(x, z, j)
}

// SubTransProduct computes z −= Sᵀ·x.
func (s *Store) SubTransProduct(z []float64, x *work.Vector) {
	s.check(x, z)
	rows := s.costByRows(x)
	switch searches := searchCost * int64(x.Count()) * int64(len(s.columns)); {
	case searches < min(rows, s.cost):
		s.subSearched(z, x)
		x.State().Work += searches
	case rows < s.cost:
		s.byRow.push(s, z, x, noSweep)
	default:
		s.subDots(z, x, s.columns)
		x.State().Work += s.cost
	}
}

// searchCost is the work of finding one entry of a column.
const searchCost = 100

// subSearched is SubTransProduct for a vector with very few nonzeros.
func (s *Store) subSearched(z []float64, x *work.Vector) {
	values, width := x.Values(), x.Width()
	for side := range width {
		s.list = x.AppendNonzeros(s.list[:0], side)
		for _, i := range s.list {
			for j := range s.columns {
				z[j*width+side] -= s.At(int(i), j) * values[int(i)*width+side]
			}
		}
	}
}

// SweepForward solves with its transpose: x[first+j] −= column j · x, in order.
func (s *Store) SweepForward(x *work.Vector, first int) {
	width := x.Width()
	z := x.Values()[first*width:]
	s.check(x, z)
	if s.costByRows(x) < s.cost {
		s.byRow.push(s, z, x, first)
		return
	}
	s.subDots(z, x, s.columns)
	x.State().Work += s.cost
	if x.Form() != work.Dense {
		x.Marks()
		for k, v := range z[:len(s.columns)*width] {
			if v != 0 {
				x.Mark(first + k>>(width-1))
			}
		}
	}
}

// Dot returns the product of column j with side 0 of x.
func (s *Store) Dot(j int, x *work.Vector) float64 {
	s.checkRows(x)
	var z [2]float64
	c := [1]stored{*s.column(j)}
	s.subDots(z[:], x, c[:])
	x.State().Work += c[0].cost()
	return -z[0]
}

// SubColumn computes x −= column j times z, which has a value for each side.
func (s *Store) SubColumn(x *work.Vector, j int, z [2]float64) {
	s.checkRows(x)
	if x.Form() != work.Dense {
		s.subMarked(x, j, z[:])
		return
	}
	s.subColumns(x, z[:], s.columns[j:j+1])
	x.State().Work += s.columns[j].cost()
}

func (s *Store) check(x *work.Vector, z []float64) {
	s.checkRows(x)
	if len(z) < len(s.columns)*x.Width() {
		panic("sweep: too few coefficients")
	}
}

func (s *Store) checkRows(x *work.Vector) {
	if x.Len() < s.rows {
		panic("sweep: vector is shorter than the stored columns")
	}
}

// Tuning.
var MarkedBudget = 3

// markedBudget returns the work after which keeping marks costs more than
// treating the vector as dense from there on.
func markedBudget(x *work.Vector) int {
	if x.Form() == work.Dense {
		return 0
	}
	return MarkedBudget*x.Len() + 1
}

// markedBefore returns the last marked entry before i, or something below
// floor if there is none from floor on.
func markedBefore(x *work.Vector, i, floor int) int {
	marks, _ := x.Marks()
	w := i >> 6
	m := marks[w] & (1<<(i&63) - 1)
	for m == 0 && w<<6 > floor {
		w--
		m = marks[w]
	}
	return w<<6 + bits.Len64(m) - 1
}

// subMarked subtracts column j times z from a vector that keeps its marks, and
// returns the work done.
func (s *Store) subMarked(x *work.Vector, j int, z []float64) int {
	c, shift, drop := &s.columns[j], x.Width()-1, &x.State().Drop
	if math.Abs(z[0]) <= drop[0] && math.Abs(z[shift]) <= drop[shift] {
		return 1
	}
	s.subColumns(x, z, s.columns[j:j+1])
	if !fault.Finite(z[0] + z[shift]) { // the zeros of a block have become NaN
		x.Forget()
		return math.MaxInt
	}
	marks, summary := x.Marks()
	for k := c.blockStart; k < c.blockEnd; k++ {
		if i := entryAt(s.blockRow[k]); i >= 0 {
			v := &s.blockValue[k]
			marks[i>>6] |= uint64(work.Bit(v[0] != 0)|work.Bit(v[1] != 0)<<1|work.Bit(v[2] != 0)<<2|work.Bit(v[3] != 0)<<3) << (i & 63)
			summary[i>>12] |= 1 << (i >> 6 & 63)
		}
	}
	for _, at := range s.singleRow[c.singleStart:c.singleEnd] {
		if i := entryAt(at); i >= 0 {
			mark(marks, summary, int32(i))
		}
	}
	spent := 60 + 12*int(c.blockEnd-c.blockStart) + 5*int(c.singleEnd-c.singleStart)
	x.State().Work += int64(spent)
	return spent
}

// subDense subtracts the first n columns times z, if any, and leaves x Dense.
func (s *Store) subDense(x *work.Vector, z []float64, n int) {
	if n == 0 {
		return
	}
	x.Forget()
	s.subColumns(x, z, s.columns[:n])
	x.State().Work += s.cost * int64(n) / int64(len(s.columns))
}

// batch returns how many columns one assembly call may take.
func (s *Store) batch() int {
	if s.Size() < 4*callEntries {
		return math.MaxInt32
	}
	return max(4*callEntries/(s.rows+1), 1)
}

func (s *Store) subColumns(x *work.Vector, z []float64, columns []stored) {
	buffer, width := x.Buffer(), x.Width()
	for end := len(columns); end > 0; {
		start := max(end-s.batch(), 0)
		if cpu.Active() == cpu.Generic {
			s.subColumnsPortable(buffer, width, z[start*width:], columns[start:end])
		} else {
			runScatter(s, width, &buffer[0], &z[start*width], columns[start:end])
		}
		end = start
	}
	// Padding has added 0 times each coefficient to the margins.
	if tail := buffer[len(buffer)-(work.Margin*width):]; buffer[0]+buffer[width-1]+buffer[work.Sink*width]+buffer[work.Sink*width+width-1]+tail[0]+tail[width-1] != 0 {
		x.ClearMargins()
	}
}

func (s *Store) subDots(z []float64, x *work.Vector, columns []stored) {
	buffer, width := x.Buffer(), x.Width()
	for start := 0; start < len(columns); {
		end := start + min(s.batch(), len(columns)-start)
		if cpu.Active() == cpu.Generic {
			s.subDotsPortable(z[start*width:], buffer, width, columns[start:end])
		} else {
			runDots(s, width, &buffer[0], &z[start*width], columns[start:end])
		}
		start = end
	}
}

func (s *Store) subColumnsPortable(x []float64, width int, z []float64, columns []stored) {
	for j := len(columns) - 1; j >= 0; j-- {
		c := &columns[j]
		for side := range width {
			a, x := z[j*width+side]*c.scale, x[side:]
			if a == 0 {
				continue
			}
			blocks := s.blockValue[c.blockStart:c.blockEnd]
			for k, at := range s.blockRow[c.blockStart:c.blockEnd] {
				i, v := int(at>>1)*width, &blocks[k]
				x[i+3*width] -= a * v[3]
				x[i+2*width] -= a * v[2]
				x[i+width] -= a * v[1]
				x[i] -= a * v[0]
			}
			singles := s.singleValue[c.singleStart:c.singleEnd]
			for k, at := range s.singleRow[c.singleStart:c.singleEnd] {
				x[int(at>>1)*width] -= a * singles[k]
			}
		}
	}
}

func (s *Store) subDotsPortable(z, x []float64, width int, columns []stored) {
	for j := range columns {
		c := &columns[j]
		for side := range width {
			sum, x := 0.0, x[side:]
			blocks := s.blockValue[c.blockStart:c.blockEnd]
			for k, at := range s.blockRow[c.blockStart:c.blockEnd] {
				i, v := int(at>>1)*width, &blocks[k]
				sum += (v[3]*x[i+3*width] + v[2]*x[i+2*width]) + (v[1]*x[i+width] + v[0]*x[i])
			}
			singles := s.singleValue[c.singleStart:c.singleEnd]
			for k, at := range s.singleRow[c.singleStart:c.singleEnd] {
				sum += singles[k] * x[int(at>>1)*width]
			}
			z[j*width+side] -= c.scale * sum
		}
	}
}

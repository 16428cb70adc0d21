package trisolve

import (
	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// schedule is the layout of the sliced solve: x[i] −= Σ v·x[j] row by row, with
// the rows in order of level, so that the rows of one slice are independent.
//
// heads is a program. Each instruction is a count and a kind (see package layout), followed by the
// offsets of the rows that it computes. Its entries are the next count in index
// (offsets of x[j]) and value. Padding has value 0 and reads work.Zero.
type schedule struct {
	kernel sliceKernel
	heads  []int32
	index  []int32
	value  []float64
	calls  []call // where each assembly call starts
	rows   []rowSlot
	cost   int64
}

type call struct{ head, entry int32 }

// rowSlot locates the entries of a row: count of them, stride apart, before end.
type rowSlot struct{ end, stride, count, level int32 }

// sliceKernel names the code that a schedule is laid out for.
type sliceKernel uint8

const (
	portableRows sliceKernel = iota // layout.OpShort only
	loads4                          // four lanes filled by scalar loads
	gather4
	gather8
)

func pickSliceKernel() sliceKernel {
	switch {
	case cpu.Active() == cpu.Generic:
		return portableRows
	case !cpu.Gathers():
		return loads4
	case cpu.Active() == cpu.AVX2:
		return gather4
	}
	return gather8
}

func (k sliceKernel) lanes() int { return [...]int{1, 4, 4, 8}[k] }

func (s *schedule) clearRow(i int32) {
	r := s.rows[i]
	for k := range r.count {
		s.index[r.end-(k+1)*r.stride], s.value[r.end-(k+1)*r.stride] = 2*work.Zero, 0
	}
}

func (s *schedule) solve(x *work.Vector) {
	x.State().AddFixed(s.cost)
	buffer := x.Buffer()
	switch {
	case s.kernel != portableRows:
		for _, c := range s.calls {
			runSlices(s.kernel, x.Width(), &buffer[0], &s.heads[c.head], &s.index[c.entry], &s.value[c.entry])
		}
	case x.Width() == 1:
		s.solveRows(buffer)
	default:
		s.solveRowPairs(buffer)
	}
}

// solveRows and solveRowPairs are the portable forms. Like the kernels they trust
// the offsets, which the scheduler made.
func (s *schedule) solveRows(buffer []float64) {
	x, heads, index, value, k := work.Unchecked(buffer), work.Unchecked(s.heads), work.Unchecked(s.index), work.Unchecked(s.value), 0
	for h, last := 0, len(s.heads)-1; h < last; h += 2 {
		row, end := x.At(int(*heads.At(h + 1)>>1)), k+int(*heads.At(h)>>layout.OpBits)
		sum := *row - *value.At(k)**x.At(int(*index.At(k) >> 1))
		for k++; k < end; k++ {
			sum -= *value.At(k) * *x.At(int(*index.At(k) >> 1))
		}
		*row = sum
	}
}

func (s *schedule) solveRowPairs(buffer []float64) {
	x, heads, index, value, k := work.Unchecked(buffer), work.Unchecked(s.heads), work.Unchecked(s.index), work.Unchecked(s.value), 0
	for h, last := 0, len(s.heads)-1; h < last; h += 2 {
		row, end := (*[2]float64)(x.Window(int(*heads.At(h + 1)), 2)), k+int(*heads.At(h)>>layout.OpBits)
		a, b := row[0], row[1]
		for {
			y, v := (*[2]float64)(x.Window(int(*index.At(k)), 2)), *value.At(k)
			if a, b, k = a-v*y[0], b-v*y[1], k+1; k == end {
				break
			}
		}
		row[0], row[1] = a, b
	}
}

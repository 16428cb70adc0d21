package pricing

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/sparse"
)

const lanes = 4

// Slices is a set of columns laid out for their products with a dense vector.
// They are sorted by length and interleaved four to a slice, so that no branch
// depends on the data.
type Slices struct {
	target []int32 // the column in each lane of each slice
	length []int32 // of each slice
	index  []int32
	value  []float64 // zero in the padding
	chunks []int     // where each lineChunk slices begin in index and value
}

// NewSlices lays out the given columns, which must not be empty.
func NewSlices(columns []int32, column func(j int) sparse.Column) *Slices {
	s := &Slices{target: byLength(columns, column)}
	for len(s.target)%lanes != 0 {
		s.target = append(s.target, s.target[len(s.target)-1])
	}
	s.length = make([]int32, len(s.target)/lanes)
	size := 0
	for k := range s.length {
		if k%lineChunk == 0 {
			s.chunks = append(s.chunks, size)
		}
		s.length[k] = int32(len(column(int(s.target[lanes*k+lanes-1])).Index))
		size += lanes * int(s.length[k])
	}
	s.index, s.value = make([]int32, size), make([]float64, size)
	start := 0
	for k, length := range s.length {
		for lane := range lanes {
			c := column(int(s.target[lanes*k+lane]))
			for t, i := range c.Index {
				s.index[start+lanes*t+lane], s.value[start+lanes*t+lane] = i, c.Value[t]
			}
		}
		start += lanes * int(length)
	}
	return s
}

// byLength sorts columns by rising length, and otherwise keeps their order.
func byLength(columns []int32, column func(j int) sparse.Column) []int32 {
	var next []int
	for _, j := range columns {
		n := len(column(int(j)).Index)
		next = append(next, make([]int, max(0, n+2-len(next)))...)
		next[n+1]++
	}
	for n := 1; n < len(next); n++ {
		next[n] += next[n-1]
	}
	sorted := make([]int32, len(columns), len(columns)+lanes)
	for _, j := range columns {
		n := len(column(int(j)).Index)
		sorted[next[n]] = j
		next[n]++
	}
	return sorted
}

// Dots sets dst[j] to the product of column j with x, for each column laid out.
func (s *Slices) Dots(dst, x []float64) {
	if cpu.Active() != cpu.Generic {
		for c, start := range s.chunks {
			k := c * lineChunk
			asm.SliceDotsAVX2(&dst[0], &s.target[lanes*k], &s.length[k], min(lineChunk, len(s.length)-k), &s.index[start], &s.value[start], &x[0])
		}
		return
	}
	index, value := s.index, s.value
	for k, length := range s.length {
		var a, b, c, d float64
		for range length {
			i, v := (*[lanes]int32)(index), (*[lanes]float64)(value)
			a, b, c, d = a+v[0]*x[i[0]], b+v[1]*x[i[1]], c+v[2]*x[i[2]], d+v[3]*x[i[3]]
			index, value = index[lanes:], value[lanes:]
		}
		t := (*[lanes]int32)(s.target[lanes*k:])
		dst[t[0]], dst[t[1]], dst[t[2]], dst[t[3]] = a, b, c, d
	}
}

package sliced

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// Dots sets dst[j] to the product of line j with x, for each line laid out. The
// slices must cover the numbers and the indices of the lines, which is not checked.
func (l *Layout) Dots(dst, x []float64) {
	for _, j := range l.empty {
		dst[j] = 0
	}
	if !cpu.Vectorized() {
		l.bands.bandDots(dst, x)
		l.mixed.mixedDots(dst, x)
		return
	}
	for k, c := range l.bands.calls {
		s := &l.bands
		asm.BandDotsAVX2(&dst[0], &s.target[c.target], &s.length[c.slice], s.count(k), &s.index[c.index], &s.value[c.value], &x[0])
	}
	for k, c := range l.mixed.calls {
		s := &l.mixed
		asm.SliceDotsAVX2(&dst[0], &s.target[c.target], &s.length[c.slice], s.count(k), &s.index[c.index], &s.value[c.value], &x[0])
	}
}

// count returns the number of slices in call k.
func (s *slices4) count(k int) int {
	if k+1 < len(s.calls) {
		return s.calls[k+1].slice - s.calls[k].slice
	}
	return len(s.length) - s.calls[k].slice
}

// The conversions to float64 below forbid fusing.

func (s *slices4) bandDots(dst, x []float64) {
	index, value := s.index, s.value
	for k, length := range s.length {
		var a, b, c, d float64
		for _, i := range index[:length] {
			u, v := (*[lanes]float64)(x[i:]), (*[lanes]float64)(value)
			a, b, c, d = a+float64(v[0]*u[0]), b+float64(v[1]*u[1]), c+float64(v[2]*u[2]), d+float64(v[3]*u[3])
			value = value[lanes:]
		}
		*(*[lanes]float64)(dst[s.target[k]:]), index = [lanes]float64{a, b, c, d}, index[length:]
	}
}

func (s *slices4) mixedDots(dst, x []float64) {
	index, value := s.index, s.value
	for k, length := range s.length {
		var a, b, c, d float64
		for range length {
			i, v := (*[lanes]int32)(index), (*[lanes]float64)(value)
			a, b, c, d = a+float64(v[0]*x[i[0]]), b+float64(v[1]*x[i[1]]), c+float64(v[2]*x[i[2]]), d+float64(v[3]*x[i[3]])
			index, value = index[lanes:], value[lanes:]
		}
		t := (*[lanes]int32)(s.target[lanes*k:])
		dst[t[0]], dst[t[1]], dst[t[2]], dst[t[3]] = a, b, c, d
	}
}

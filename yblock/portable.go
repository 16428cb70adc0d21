package yblock

import "github.com/blocklu/blocklu/internal/work"

// The portable forms of the dense products. They index without checks, as the
// kernels do: a Store makes its own offsets, and checks the length of each vector.
// Both ranges of a column have even lengths.

// quad returns the four values of a buffer from index i on, and octet eight.
func quad(x work.Raw[float64], i int32) *[4]float64 {
	return (*[4]float64)(x.Window(int(i), 4))
}

func octet(x work.Raw[float64], i int32) *[8]float64 {
	return (*[8]float64)(x.Window(int(i), 8))
}

func (s *Store) subColumnsPortable(buffer []float64, width int, z []float64, columns []stored) {
	x := work.Unchecked(buffer)
	for j := len(columns) - 1; j >= 0; j-- {
		c := &columns[j]
		a, b := z[j*width]*c.scale, z[j*width+width-1]*c.scale
		switch {
		case a == 0 && b == 0:
		case width == 1:
			s.subOne(x, c, a)
		default:
			s.subPair(x, c, a, b)
		}
	}
}

func (s *Store) subOne(x work.Raw[float64], c *stored, a float64) {
	rows, blocks := work.Unchecked(s.blockRow), work.Unchecked(s.blockValue)
	for k, end := int(c.blockStart), int(c.blockEnd); k < end; k++ {
		y, v := quad(x, *rows.At(k)>>1), blocks.At(k)
		y[0], y[1], y[2], y[3] = y[0]-a*v[0], y[1]-a*v[1], y[2]-a*v[2], y[3]-a*v[3]
	}
	rows, values := work.Unchecked(s.singleRow), work.Unchecked(s.singleValue)
	for k, end := int(c.singleStart), int(c.singleEnd); k < end; k += 2 {
		*x.At(int(*rows.At(k) >> 1)) -= a * *values.At(k)
		*x.At(int(*rows.At(k + 1) >> 1)) -= a * *values.At(k + 1)
	}
}

func (s *Store) subPair(x work.Raw[float64], c *stored, a, b float64) {
	rows, blocks := work.Unchecked(s.blockRow), work.Unchecked(s.blockValue)
	for k, end := int(c.blockStart), int(c.blockEnd); k < end; k++ {
		y, v := octet(x, *rows.At(k)), blocks.At(k)
		v0, v1, v2, v3 := v[0], v[1], v[2], v[3]
		y[0], y[1], y[2], y[3] = y[0]-a*v0, y[1]-b*v0, y[2]-a*v1, y[3]-b*v1
		y[4], y[5], y[6], y[7] = y[4]-a*v2, y[5]-b*v2, y[6]-a*v3, y[7]-b*v3
	}
	rows, values := work.Unchecked(s.singleRow), work.Unchecked(s.singleValue)
	for k, end := int(c.singleStart), int(c.singleEnd); k < end; k++ {
		y, v := (*[2]float64)(x.Window(int(*rows.At(k)), 2)), *values.At(k)
		y[0], y[1] = y[0]-a*v, y[1]-b*v
	}
}

func (s *Store) subDotsPortable(z, buffer []float64, width int, columns []stored) {
	x := work.Unchecked(buffer)
	for j := range columns {
		if c := &columns[j]; width == 1 {
			z[j] -= c.scale * s.dotOne(x, c)
		} else {
			a, b := s.dotPair(x, c)
			z[2*j], z[2*j+1] = z[2*j]-c.scale*a, z[2*j+1]-c.scale*b
		}
	}
}

func (s *Store) dotOne(x work.Raw[float64], c *stored) float64 {
	var even, odd float64
	rows, values := work.Unchecked(s.singleRow), work.Unchecked(s.singleValue)
	for k, end := int(c.singleStart), int(c.singleEnd); k < end; k += 2 {
		even += *values.At(k) * *x.At(int(*rows.At(k) >> 1))
		odd += *values.At(k + 1) * *x.At(int(*rows.At(k + 1) >> 1))
	}
	rows, blocks := work.Unchecked(s.blockRow), work.Unchecked(s.blockValue)
	for k, end := int(c.blockStart), int(c.blockEnd); k < end; k++ {
		y, v := quad(x, *rows.At(k)>>1), blocks.At(k)
		even, odd = even+(v[0]*y[0]+v[2]*y[2]), odd+(v[1]*y[1]+v[3]*y[3])
	}
	return even + odd
}

func (s *Store) dotPair(x work.Raw[float64], c *stored) (a, b float64) {
	rows, values := work.Unchecked(s.singleRow), work.Unchecked(s.singleValue)
	for k, end := int(c.singleStart), int(c.singleEnd); k < end; k += 2 {
		y, v := (*[2]float64)(x.Window(int(*rows.At(k)), 2)), *values.At(k)
		t, u := (*[2]float64)(x.Window(int(*rows.At(k + 1)), 2)), *values.At(k + 1)
		a, b = a+(v*y[0]+u*t[0]), b+(v*y[1]+u*t[1])
	}
	rows, blocks := work.Unchecked(s.blockRow), work.Unchecked(s.blockValue)
	for k, end := int(c.blockStart), int(c.blockEnd); k < end; k++ {
		y, v := octet(x, *rows.At(k)), blocks.At(k)
		a += (v[0]*y[0] + v[1]*y[2]) + (v[2]*y[4] + v[3]*y[6])
		b += (v[0]*y[1] + v[1]*y[3]) + (v[2]*y[5] + v[3]*y[7])
	}
	return a, b
}

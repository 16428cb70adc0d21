package work

import "slices"

// Compressed is a sparse matrix by columns: column j is Start[j]:Start[j+1] of
// Index and Value.
type Compressed struct {
	Start, Index []int32
	Value        []float64
}

// Columns returns the number of columns.
func (c *Compressed) Columns() int { return len(c.Start) - 1 }

// Rows returns the rows of column j.
func (c *Compressed) Rows(j int32) []int32 { return c.Index[c.Start[j]:c.Start[j+1]] }

// Spread copies the values of part, a matrix of the same shape, to their places in c,
// unless c has no values. It reports whether the pattern of c has a place for each. Both
// have their rows in order.
func (c *Compressed) Spread(part *Compressed) bool {
	for j := range c.Columns() {
		at, end := c.Start[j], c.Start[j+1]
		for k := part.Start[j]; k < part.Start[j+1]; k++ {
			for at < end && c.Index[at] < part.Index[k] {
				at++
			}
			if at == end || c.Index[at] != part.Index[k] {
				return false
			}
			if c.Value != nil {
				c.Value[at] = part.Value[k]
			}
		}
	}
	return true
}

// SamePattern reports whether the two have their entries in the same places.
func (c *Compressed) SamePattern(other *Compressed) bool {
	same := func(x, y []int32) bool {
		return len(x) == len(y) && (len(x) == 0 || &x[0] == &y[0] || slices.Equal(x, y))
	}
	return same(c.Start, other.Start) && same(c.Index, other.Index)
}

package markowitz

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Span is the part of two parallel arrays that holds one column.
type Span struct{ Start, End int32 }

// Len returns the number of entries.
func (s Span) Len() int { return int(s.End - s.Start) }

// Columns are packed columns in two arrays, in any order and with any gaps. Unlike
// a slice of sparse.Column they take 8 bytes each, and the collector need not scan them.
type Columns struct {
	Spans []Span
	Index []int32
	Value []float64
}

// At returns column j, which shares the storage.
func (c *Columns) At(j int) sparse.Column {
	s := c.Spans[j]
	return sparse.Column{Index: c.Index[s.Start:s.End:s.End], Value: c.Value[s.Start:s.End:s.End]}
}

// Push copies a column to the end of the arrays, and returns its span.
func (c *Columns) Push(col sparse.Column) Span {
	start := len(c.Index)
	c.Index, c.Value = work.Extended(c.Index, len(col.Index)), work.Extended(c.Value, len(col.Index))
	index, value := c.Index[start:], c.Value[start:]
	for k, i := range col.Index {
		index[k], value[k] = i, col.Value[k]
	}
	return Span{int32(start), int32(len(c.Index))}
}

// Set makes c a copy of cols, which must not share its storage.
func (c *Columns) Set(cols []sparse.Column) {
	entries := 0
	for j := range cols {
		entries += len(cols[j].Index)
	}
	c.Spans, c.Index, c.Value = work.Sized(c.Spans, len(cols)), work.Sized(c.Index, entries)[:0], work.Sized(c.Value, entries)[:0]
	for j, col := range cols {
		c.Spans[j] = c.Push(col)
	}
}

// SetMatrix makes c a copy of the columns of a, with a little room for more.
func (c *Columns) SetMatrix(a *sparse.Matrix) {
	start, index, value := a.Compressed()
	c.Spans = work.Sized(c.Spans, len(start)-1)
	for j := range c.Spans {
		c.Spans[j] = Span{start[j], start[j+1]}
	}
	room := len(index) + len(index)/8 + 512
	c.Index, c.Value = append(work.Sized(c.Index, room)[:0], index...), append(work.Sized(c.Value, room)[:0], value...)
}

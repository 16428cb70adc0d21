package pricing

import (
	"github.com/blocklu/blocklu/internal/work/sliced"
	"github.com/blocklu/blocklu/sparse"
)

// Slices is a set of columns laid out for their products with a dense vector.
type Slices = sliced.Layout

// NewSlices lays out the given columns.
func NewSlices(columns []int32, column func(j int) sparse.Column) *Slices {
	s := new(Slices)
	s.Build(len(columns), columns, func(j int) ([]int32, []float64) { return column(j).Index, column(j).Value })
	return s
}

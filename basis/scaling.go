package basis

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

type scaling struct {
	sizes []float64
}

func (s *scaling) skip()   {}
func (s *scaling) accept() {}

func (s *scaling) balance(cols []sparse.Column, sizes []float64) []sparse.Column { return cols }

func (s *scaling) fill(rowScale, rowUnit, colUnit, sizes []float64) {
	work.Filled(rowScale, len(rowScale), 1)
	copy(rowUnit, rowScale)
	for p, size := range sizes {
		colUnit[p] = 1 / size
	}
}

func (s *scaling) unit(b *Basis, col sparse.Column, size float64) float64 { return 1 / size }

package basis

import (
	"github.com/blocklu/blocklu/sparse"
)

type scaling struct {
}

func (s *scaling) skip()   {}
func (s *scaling) accept() {}

func (s *scaling) balance(cols []sparse.Column, sizes []float64) []sparse.Column { return cols }

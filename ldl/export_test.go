package ldl

import (
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/elimination/substitute"
)

// SolveBlock returns the unchecked solutions for the first block of columns of b.
func (f *Factor) SolveBlock(b *mat.Dense) *mat.Dense {
	x, s := mat.DenseCopyOf(b.Slice(0, f.Size(), 0, substitute.Lanes)), f.system()
	defer s.release()
	s.SolveBlock(x.RawMatrix().Data, false, substitute.Block(x.RawMatrix().Data))
	return x
}

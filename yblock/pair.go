package yblock

import "github.com/blocklu/blocklu/sparse"

// The operations of a Block and a Store work on vectors of either width, so a
// pair needs only another type.

// AppendFirst is Append for the first vector of a pair.
func (b *Block) AppendFirst(p *sparse.Pair) error { return b.Append((*sparse.Vector)(p)) }

// SubMulPair is SubMulVec for both vectors of a pair, in one pass over Y. The
// coefficients of column j are z[2j] and z[2j+1].
func (b *Block) SubMulPair(p *sparse.Pair, z []float64) { b.SubMulVec((*sparse.Vector)(p), z) }

// MulTransPair is MulTransVec for both vectors of a pair, in one pass over Y. The
// products with column j go to z[2j] and z[2j+1].
func (b *Block) MulTransPair(z []float64, p *sparse.Pair) { b.MulTransVec(z, (*sparse.Vector)(p)) }

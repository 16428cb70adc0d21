package sparse

import "github.com/blocklu/blocklu/internal/work"

// Pair is two vectors of one length, interleaved so that one pass through a
// matrix serves both. Packages trisolve and yblock have operations on it. Like a
// Vector it is not safe for concurrent use, and must not be copied by assignment.
// Make one with NewPair.
type Pair work.Vector

// NewPair returns two zero vectors of length n.
func NewPair(n int) *Pair {
	p := new(Pair)
	p.Resize(n)
	return p
}

func (p *Pair) raw() *work.Vector { return (*work.Vector)(p) }

// Len returns the length of each vector.
func (p *Pair) Len() int { return p.raw().Len() }

// Resize makes p two zero vectors of length n, reusing its storage.
func (p *Pair) Resize(n int) {
	p.raw().SetWidth(2)
	(*Vector)(p).Resize(n)
}

// At returns entry i of both vectors.
func (p *Pair) At(i int) (first, second float64) {
	values := p.raw().Values()
	return values[2*i], values[2*i+1]
}

// Set sets entry i of both vectors.
func (p *Pair) Set(i int, first, second float64) {
	values := p.raw().Values()
	values[2*i], values[2*i+1] = first, second
	p.raw().Touch(i)
}

// SetDropTolerances is Vector.SetDropTolerance for each of the vectors.
func (p *Pair) SetDropTolerances(first, second float64) {
	p.raw().State().Drop = [2]float64{checkTolerance(first), checkTolerance(second)}
}

package sparse

import (
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/sliced"
)

// cache holds what a Matrix builds when it is first needed. Its parts are read
// without a lock once their flags are set.
type cache struct {
	building sync.Mutex

	hasRows atomic.Bool
	rows    *Matrix // the transpose

	products [2]struct { // with A, and with Aᵀ
		calls  atomic.Int32
		ready  atomic.Bool
		layout sliced.Layout
	}
}

// layoutAfter is the number of products in one direction after which the matrix is
// laid out for them. That costs about as much as these have.
const layoutAfter = 12

// forget drops what was built from other values, and keeps its storage.
func (c *cache) forget() {
	c.hasRows.Store(false)
	for k := range c.products {
		c.products[k].calls.Store(0)
		c.products[k].ready.Store(false)
	}
}

// byRows returns the transpose, which the matrix keeps.
func (a *Matrix) byRows() *Matrix {
	c := a.cache
	if c == nil {
		return a.Transpose()
	}
	if !c.hasRows.Load() {
		c.building.Lock()
		defer c.building.Unlock()
		c.needRows(a)
	}
	return c.rows
}

func (c *cache) needRows(a *Matrix) {
	if !c.hasRows.Load() {
		if c.rows == nil {
			c.rows = newMatrix(a.cols, a.rows, len(a.value))
		}
		a.transposeTo(c.rows)
		c.hasRows.Store(true)
	}
}

// laidOut counts a product, and returns the layout for it or nil if it is too early.
func (a *Matrix) laidOut(trans bool) *sliced.Layout {
	if a.cache == nil {
		return nil
	}
	p := &a.cache.products[work.Bit(trans)]
	if p.ready.Load() {
		return &p.layout
	}
	if p.calls.Add(1) != layoutAfter {
		return nil
	}
	a.cache.building.Lock()
	defer a.cache.building.Unlock()
	lines := a
	switch {
	case trans:
	case a.live || a.cache.hasRows.Load(): // a live matrix will need the storage again
		a.cache.needRows(a)
		lines = a.cache.rows
	default:
		lines = a.Transpose()
	}
	p.layout.Build(lines.cols, nil, lines.line)
	p.ready.Store(true)
	return &p.layout
}

func (a *Matrix) line(j int) (index []int32, value []float64) {
	c := a.Column(j)
	return c.Index, c.Value
}

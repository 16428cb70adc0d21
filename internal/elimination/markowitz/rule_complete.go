package markowitz

// complete is threshold complete pivoting. A heap holds the largest entry of
// each column, so the largest of all is on top.
type complete struct {
	columns ceiling
	floor   float64 // the least pivot in this search
}

func (c *complete) start(a *active) {
	a.shareTolerance()
	c.columns.reset(len(a.cols))
	for j := range int32(len(a.cols)) {
		c.columns.set(j, a.largest(j))
	}
}

func (c *complete) choose(a *active) (row, col int32) {
	c.floor = c.columns.floor(a)
	return a.search(c)
}

func (c *complete) changed(a *active) {
	for _, j := range a.pivotRow {
		c.columns.set(j, a.largest(j))
	}
}

func (c *complete) least(a *active, j int32) float64  { return max(c.floor, a.above(j)) }
func (*complete) passes(*active, int32, float64) bool { return true }
func (c *complete) reject(a *active, j int32)         { c.columns.wait(a, j, a.largest(j)) }

package markowitz

import "github.com/blocklu/blocklu/internal/work"

// heap is a set of columns with the one of largest key on top.
type heap struct {
	nodes []node
	place []int32 // by column: its index in nodes, or none
}

type node struct {
	key float64
	col int32
}

func (h *heap) reset(cols int) {
	h.nodes = work.Sized(h.nodes, cols)[:0]
	h.place = work.Filled(h.place, cols, none)
}

// top returns the column of largest key, or none with key 0.
func (h *heap) top() node {
	if len(h.nodes) == 0 {
		return node{0, none}
	}
	return h.nodes[0]
}

// set adds column j, or changes its key.
func (h *heap) set(j int32, key float64) {
	k := int(h.place[j])
	if k == none {
		k = len(h.nodes)
		h.nodes = h.nodes[:k+1]
	}
	h.sift(k, node{key, j})
}

// remove takes column j out, if it is in.
func (h *heap) remove(j int32) {
	k, end := int(h.place[j]), len(h.nodes)-1
	if k == none {
		return
	}
	last := h.nodes[end]
	h.nodes, h.place[j] = h.nodes[:end], none
	if k < end {
		h.sift(k, last)
	}
}

// sift puts n in the hole at index k, or as far above or below as it belongs.
func (h *heap) sift(k int, n node) {
	for k > 0 && h.nodes[(k-1)/2].key < n.key {
		k = h.fill(k, (k-1)/2)
	}
	for child := 2*k + 1; child < len(h.nodes); child = 2*k + 1 {
		if child+1 < len(h.nodes) && h.nodes[child+1].key > h.nodes[child].key {
			child++
		}
		if !(h.nodes[child].key > n.key) {
			break
		}
		k = h.fill(k, child)
	}
	h.nodes[k], h.place[n.col] = n, int32(k)
}

// fill moves a node into the hole, and returns the new hole.
func (h *heap) fill(hole, from int) int {
	h.nodes[hole] = h.nodes[from]
	h.place[h.nodes[hole].col] = int32(hole)
	return from
}

// ceiling follows the largest of one key for each column, and keeps out of the
// search the columns whose keys are too far below it.
type ceiling struct{ all, waiting heap }

func (c *ceiling) reset(cols int) {
	c.all.reset(cols)
	c.waiting.reset(cols)
}

// set gives a column, which is in the search lists, its key.
func (c *ceiling) set(j int32, key float64) {
	c.all.set(j, key)
	c.waiting.remove(j)
}

// floor returns the least acceptable key, and puts the columns that have now
// reached it back into the search lists.
func (c *ceiling) floor(a *active) float64 {
	for n := c.all.top(); n.col != none && a.cols[n.col].count == none; n = c.all.top() {
		c.all.remove(n.col)
	}
	least := a.opts.Threshold * c.all.top().key
	for n := c.waiting.top(); n.col != none && n.key >= least; n = c.waiting.top() {
		c.waiting.remove(n.col)
		a.colsByCount.move(n.col, a.cols[n.col].count)
	}
	return least
}

// wait takes a column out of the search until the floor comes down to its key.
func (c *ceiling) wait(a *active, j int32, key float64) {
	a.colsByCount.remove(j)
	c.waiting.set(j, key)
}

package dissect

import "slices"

const (
	firstCuts = 4
	maxPasses = 10
	// maxLosses is how many moves in a row may fail to improve a cut.
	maxLosses = 200
	// maxShare bounds the weight of one part, relative to the whole.
	maxShare = 0.6
)

type part uint8

const (
	left part = iota
	right
	separator
)

// cut divides the vertices so that no edge joins left and right.
type cut struct {
	part   []part
	weight [3]int32
}

func (c *cut) move(g *graph, v int32, to part) {
	c.weight[c.part[v]] -= g.weight[v]
	c.weight[to] += g.weight[v]
	c.part[v] = to
}

// cost is the size of the separator, relative to the parts that it separates.
func (c *cut) cost() float64 {
	return (float64(c.weight[separator]) + 0.5) / ((float64(c.weight[left]) + 0.5) * (float64(c.weight[right]) + 0.5))
}

// firstCut is the best of a few cuts grown breadth first from random vertices.
func (d *dissector) firstCut(g *graph) (best cut) {
	for try := range firstCuts {
		c := d.grow(g)
		d.refine(g, &c)
		if try == 0 || c.cost() < best.cost() {
			best = c
		}
	}
	return best
}

func (d *dissector) grow(g *graph) cut {
	n := int32(len(g.weight))
	c := cut{part: make([]part, n)}
	for _, w := range g.weight {
		c.weight[left] += w
	}
	var queue []int32
	for seed := d.random.Int32N(n); c.weight[right] < c.weight[left]; queue = queue[1:] {
		for ; len(queue) == 0; seed = (seed + 1) % n {
			if c.part[seed] == left {
				queue = append(queue, seed)
			}
		}
		c.move(g, queue[0], right)
		for _, u := range g.neighbours(queue[0]) {
			if c.part[u] == left {
				c.move(g, u, separator)
				queue = append(queue, u)
			}
		}
	}
	return c
}

// refine pushes the separator to each side in turn, until neither gains.
func (d *dissector) refine(g *graph, c *cut) {
	to := left
	if c.weight[right] < c.weight[left] {
		to = right
	}
	for pass, idle := 0, 0; pass < maxPasses && idle < 2; pass, to = pass+1, 1-to {
		if idle++; d.push(g, c, to) {
			idle = 0
		}
	}
}

// push is one pass of Fiduccia and Mattheyses. It moves separator vertices to one
// part, the cheapest first, and their neighbours in the other part join the
// separator. It goes on through some losses, and then returns to the best cut.
func (d *dissector) push(g *graph, c *cut, to part) (improved bool) {
	from := 1 - to
	d.heap, d.log = d.heap[:0], d.log[:0]
	for v, p := range c.part {
		if p == separator {
			d.enter(g, c, int32(v), from)
		}
	}
	best, kept, patience := c.cost(), 0, min(len(d.heap), maxLosses)
	for losses := 0; len(d.heap) > 0 && losses <= patience; {
		v := d.heap.Pop().Item
		if c.part[v] != separator { // keys only fall, so this is a stale entry
			continue
		}
		if float64(c.weight[to]+g.weight[v]) > maxShare*float64(c.weight[left]+c.weight[right]+c.weight[separator]) {
			break
		}
		c.move(g, v, to)
		d.log = append(d.log, v)
		for _, u := range g.neighbours(v) {
			if c.part[u] == from {
				d.pull(g, c, u, from)
			}
		}
		if losses++; c.cost() < best {
			best, kept, losses = c.cost(), len(d.log), 0
		}
	}
	for _, v := range slices.Backward(d.log[kept:]) {
		if c.part[v] == to {
			c.move(g, v, separator)
		} else {
			c.move(g, v, from)
		}
	}
	d.work += int64(len(c.part)/2 + 10*len(d.log))
	return kept > 0
}

// enter puts a separator vertex in the heap, by the growth that its move causes.
func (d *dissector) enter(g *graph, c *cut, v int32, from part) {
	sum := int32(0)
	for _, u := range g.neighbours(v) {
		if c.part[u] == from {
			sum += g.weight[u]
		}
	}
	d.opposite[v] = sum
	d.heap.Push(int64(sum-g.weight[v]), v)
	d.work += 2*int64(len(g.neighbours(v))) + 10
}

// pull brings u into the separator, which makes its neighbours there cheaper to move.
func (d *dissector) pull(g *graph, c *cut, u int32, from part) {
	c.move(g, u, separator)
	d.log = append(d.log, u)
	d.enter(g, c, u, from)
	for _, v := range g.neighbours(u) {
		if c.part[v] == separator {
			d.opposite[v] -= g.weight[u]
			d.heap.Push(int64(d.opposite[v]-g.weight[v]), v)
		}
	}
}

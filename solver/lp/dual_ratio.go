package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/solver/lp/internal/pricing"
)

// breakpoint is the dual step at which the reduced cost of a variable changes sign.
type breakpoint struct {
	step    float64
	relaxed float64 // the step at which it is wrong by the tolerance
	pivot   float64 // the magnitude of the variable's entry in the pivot row
	drop    float64 // what flipping the variable takes from the slope; +Inf if it cannot be flipped
	j       int32
}

// dualRatio is the bound-flipping ratio test with Harris's tolerance. The dual
// objective rises at a slope equal to the leaving variable's violation. The
// step may pass the breakpoint of a boxed variable by flipping it, as long as
// the slope stays positive.
type dualRatio struct {
	// flips is the second result of choose.
	flips []int32

	sign, slope, zero float64
	// limit is a step by which the slope is known to be used up. It falls as
	// the row is read, so that few breakpoints need be kept.
	limit  float64
	points []breakpoint
	// heap has the nearest boxed breakpoints, no more than use up the slope,
	// with the farthest on top. heapDrop is the sum of their drops.
	heap     []breakpoint
	heapDrop float64
	groups   []group
	hits     [scanChunk]int32
}

// group is a run of sorted breakpoints that Harris's tolerance makes equivalent.
type group struct{ start, best int }

// scanChunk is the most entries of a dense row that are read with one limit.
const scanChunk = 1024

// choose returns the entering variable, or −1 if the slope is never used up.
// Entries of the pivot row up to zero are ignored.
func (r *dualRatio) choose(e *engine, sign, slope, zero float64) int {
	r.sign, r.slope, r.zero, r.limit = sign, slope, zero, math.Inf(1)
	r.flips, r.points, r.heap, r.heapDrop = r.flips[:0], r.points[:0], r.heap[:0], 0
	row := e.rows.product
	r.readFree(e)
	if e.rows.listed {
		r.read(e, e.rows.list)
	} else {
		for start, size := 0, 64; start < len(row); start, size = start+size, min(2*size, scanChunk) {
			end := min(start+size, len(row))
			r.read(e, pricing.Scan(r.hits[:], start, row[start:end], e.move[start:end], e.d[start:end], sign, zero, r.limit))
		}
	}
	near := r.points[:0]
	for _, b := range r.points {
		if b.step <= r.limit {
			near = append(near, b)
		}
	}
	if len(near) == 0 || math.IsInf(r.limit, 0) {
		return -1
	}
	if len(r.heap) == 0 {
		return int(near[largestPivot(near)].j)
	}
	return r.chooseWithFlips(near)
}

// readFree takes in the nonbasic free variables, which block in either direction.
func (r *dualRatio) readFree(e *engine) {
	row, candidates := e.rows.product, e.rows.list
	if !e.rows.listed || len(e.free) <= len(candidates) {
		e.free = slices.DeleteFunc(e.free, func(j int32) bool { return e.position[j] >= 0 })
		candidates = e.free
	}
	for _, j := range candidates {
		if pivot := math.Abs(row[j]); e.move[j] == 0 && pivot > r.zero {
			r.add(e, j, pivot, e.d[j]*math.Copysign(1, r.sign*row[j]))
		}
	}
}

// read takes in the breakpoints of some variables.
func (r *dualRatio) read(e *engine, variables []int32) {
	row := e.rows.product
	move, d := e.move[:len(row)], e.d[:len(row)]
	for _, j := range variables {
		pivot, room := r.sign*row[j]*move[j], d[j]*move[j]
		// The first test seldom passes, so it is the one the processor can predict.
		if room <= r.limit*pivot && pivot > r.zero {
			r.add(e, j, pivot, room)
		}
	}
}

// add takes in a breakpoint at the step room/pivot.
func (r *dualRatio) add(e *engine, j int32, pivot, room float64) {
	inverse := 1 / pivot
	b := breakpoint{room * inverse, (room + e.dualTol) * inverse, pivot, pivot * (e.upper[j] - e.lower[j]), j}
	if b.relaxed < 0 {
		b.relaxed = 0
	}
	r.points = append(r.points, b)
	if b.relaxed >= r.limit {
		return
	}
	if b.drop >= r.slope {
		r.limit = b.relaxed
		return
	}
	r.push(b)
	for len(r.heap) > 1 && r.heapDrop-r.heap[0].drop >= r.slope {
		r.pop()
	}
	if r.heapDrop >= r.slope && r.heap[0].relaxed < r.limit {
		r.limit = r.heap[0].relaxed
	}
}

func (r *dualRatio) push(b breakpoint) {
	r.heapDrop += b.drop
	h := append(r.heap, b)
	k := len(h) - 1
	for ; k > 0 && h[(k-1)/2].relaxed < b.relaxed; k = (k - 1) / 2 {
		h[k] = h[(k-1)/2]
	}
	h[k], r.heap = b, h
}

func (r *dualRatio) pop() {
	r.heapDrop -= r.heap[0].drop
	h, last := r.heap[:len(r.heap)-1], r.heap[len(r.heap)-1]
	k := 0
	for child := 1; child < len(h); k, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].relaxed > h[child].relaxed {
			child++
		}
		if h[child].relaxed <= last.relaxed {
			break
		}
		h[k] = h[child]
	}
	h[k], r.heap = last, h
}

func largestPivot(points []breakpoint) int {
	best := 0
	for k := range points {
		if points[k].pivot > points[best].pivot {
			best = k
		}
	}
	return best
}

// chooseWithFlips passes whole groups of breakpoints while the slope lasts, and
// pivots in the last group that has a pivot of a fair size.
func (r *dualRatio) chooseWithFlips(points []breakpoint) int {
	slices.SortFunc(points, func(a, b breakpoint) int {
		if a.step < b.step {
			return -1
		} else if a.step > b.step {
			return 1
		}
		return 0
	})
	r.groups = r.groups[:0]
	slope, largest := r.slope, 0.0
	for start, end := 0, 0; end < len(points) && slope > 0; start = end {
		for limit := math.Inf(1); end < len(points) && points[end].step <= limit; end++ {
			limit, slope = min(limit, points[end].relaxed), slope-points[end].drop
		}
		best := start + largestPivot(points[start:end])
		r.groups, largest = append(r.groups, group{start, best}), max(largest, points[best].pivot)
	}
	g := len(r.groups) - 1
	for points[r.groups[g].best].pivot < min(0.1*largest, 1) {
		g--
	}
	for _, b := range points[:r.groups[g].start] {
		r.flips = append(r.flips, b.j)
	}
	return int(points[r.groups[g].best].j)
}

package lp

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"

	"github.com/blocklu/blocklu/kernels"
)

// ranking finds the largest of n nonnegative merits. When few change between
// searches, as in a hypersparse problem, a search costs about √n and not n.
type ranking struct {
	merit []float64
	// top[b] is at least the largest merit in block b, unless stale.
	top   []float64
	shift uint8 // a block has 1<<shift merits
	stale bool
	scans int // full searches since top became stale
}

// smallRanking is the size up to which a full search is as quick as any.
const smallRanking = 256

func (r *ranking) resize(n int) {
	if len(r.merit) != n || r.top == nil {
		r.shift = uint8(max(5, bits.Len(uint(n))/2))
		r.merit, r.top = work.Sized(r.merit, n), work.Zeroed(r.top, n>>r.shift+1)
	}
	r.invalidate()
}

func (r *ranking) set(i int, merit float64) {
	r.merit[i] = merit
	if top := &r.top[i>>(r.shift&31)]; merit > *top {
		*top = merit
	}
}

// invalidate must follow a write to merit that did not go through set.
func (r *ranking) invalidate() { r.stale, r.scans = true, 0 }

// best returns the index of the largest merit, or −1 if all are zero.
func (r *ranking) best() int {
	if r.stale {
		if r.scans++; r.scans <= 2 || len(r.merit) <= smallRanking {
			if i, merit := kernels.MaxAbs(r.merit); merit != 0 {
				return i
			}
			return -1
		}
		for b := range r.top {
			r.search(b)
		}
		r.stale = false
	}
	for {
		b, bound := kernels.MaxAbs(r.top)
		if bound == 0 {
			return -1
		}
		if i := r.search(b); !(r.top[b] < bound) {
			return i
		}
	}
}

// search makes top[b] exact, and returns the index of that merit.
func (r *ranking) search(b int) int {
	start := b << r.shift
	i, merit := kernels.MaxAbs(r.merit[start:min(start+1<<r.shift, len(r.merit))])
	r.top[b] = merit
	return start + i
}

// Package guard places a test's slices next to inaccessible pages, so that a
// kernel that reads or writes past one of them faults.
package guard

import (
	"math"
	"os"
	"testing"
	"unsafe"
)

// Side says where the inaccessible page lies.
type Side uint8

// The two sides of a slice.
const (
	After Side = iota
	Before
)

// Sides lists both, for a loop.
var Sides = [...]Side{After, Before}

// String returns "after" or "before".
func (s Side) String() string { return [...]string{"after", "before"}[s] }

// canary fills the memory around a slice. Two of it make a signalling NaN, which
// any arithmetic changes, and one is an index far out of range.
const canary = 0x7ff00001

// canaryWords is how many canaries lie on the unguarded side.
const canaryWords = 64

// Poison is the canary as a float64, for entries that must not be used.
var Poison = math.Float64frombits(canary<<32 | canary)

// Arena hands out guarded slices, and reuses its pages after each Reset.
type Arena struct {
	t        testing.TB
	side     Side
	gap      int
	regions  [][]uint32 // each between two inaccessible pages
	used     int
	canaries [][]uint32
}

// New returns an arena that is released when the test ends.
func New(t testing.TB) *Arena { return &Arena{t: t} }

// Reset takes back all slices. The next ones lie gap elements away from a page
// on the given side.
func (a *Arena) Reset(side Side, gap int) {
	a.side, a.gap, a.used, a.canaries = side, gap, 0, a.canaries[:0]
}

// Copy returns a guarded copy of s.
func Copy[T ~float64 | ~int32 | ~uint32 | ~uint64 | ~int64](a *Arena, s []T) []T {
	size := int(unsafe.Sizeof(T(0))) / 4
	n, gap := len(s)*size, a.gap*size
	words := a.take(n + gap + canaryWords)
	start := gap
	if a.side == After {
		start = canaryWords
	}
	for _, c := range [][]uint32{words[:start], words[start+n:]} {
		for i := range c {
			c[i] = canary
		}
		a.canaries = append(a.canaries, c)
	}
	placed := unsafe.Slice((*T)(unsafe.Add(unsafe.Pointer(&words[0]), 4*start)), len(s))
	copy(placed, s)
	return placed
}

// take returns n words that touch an inaccessible page.
func (a *Arena) take(n int) []uint32 {
	if a.used == len(a.regions) {
		a.regions = append(a.regions, nil)
	}
	if len(a.regions[a.used]) < n {
		page := os.Getpagesize()
		bytes := guardedPages(a.t, (8*n/page+1)*page)
		a.regions[a.used] = unsafe.Slice((*uint32)(unsafe.Pointer(&bytes[0])), len(bytes)/4)
	}
	region := a.regions[a.used]
	a.used++
	if a.side == After {
		return region[len(region)-n:]
	}
	return region[:n]
}

// Intact reports whether the memory around every slice is as it was.
func (a *Arena) Intact() bool {
	for _, c := range a.canaries {
		for _, word := range c {
			if word != canary {
				return false
			}
		}
	}
	return true
}

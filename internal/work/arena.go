package work

import (
	"slices"
	"unsafe"
)

// Arena hands out arrays that all end their lives together, at Reset. Arrays that
// are needed at different times then share their memory, and one that outgrows its
// place leaves no garbage. That matters because new memory costs a page fault, and
// is not in the cache. The zero value is empty. It is not safe for concurrent use.
//
// The elements of the arrays must hold no pointers: the collector does not see them.
type Arena struct {
	chunks  []chunk
	tenants []Tenant
	least   int  // lines in the next chunk
	reused  bool // it has been reset with arrays in it
}

// A Tenant keeps arrays of an Arena for as long as it may.
type Tenant interface {
	// Evict tells it to stop using them.
	Evict()
}

// chunk is one allocation, of which the first used lines are taken.
type chunk struct {
	lines []cacheLine
	used  int
}

type cacheLine [8]uint64

const lineBytes = int(unsafe.Sizeof(cacheLine{}))

// A chunk has at least leastChunk lines. Those of up to about largeChunk lines are
// made with much to spare, and are kept for good.
const leastChunk, largeChunk = 1 << 10 / lineBytes, 1 << 20 / lineBytes

// Expect is a guess of the bytes that will be needed at once. A good one saves
// memory, because all arrays then fit one chunk.
func (a *Arena) Expect(bytes int) { a.least = min(bytes/lineBytes, largeChunk) }

// Admit has every Reset evict t.
func (a *Arena) Admit(t Tenant) { a.tenants = append(a.tenants, t) }

// Reset takes back all arrays.
func (a *Arena) Reset() {
	for _, t := range a.tenants {
		t.Evict()
	}
	for k := range a.chunks {
		c := &a.chunks[k]
		if checked { // so that a test notices an array that is still in use
			Filled(c.lines, c.used, cacheLine{poison, poison, poison, poison, poison, poison, poison, poison})
		}
		a.reused, c.used = a.reused || c.used > 0, 0
	}
}

// poison is a NaN, and two indices that are out of range.
const poison = 0x7ff8dead_7ff8dead

// take returns n lines from the first chunk that has them.
func (a *Arena) take(n int) []cacheLine {
	total := 0
	for k := range a.chunks {
		c := &a.chunks[k]
		if c.used+n <= len(c.lines) {
			c.used += n
			return c.lines[c.used-n : c.used]
		}
		total += len(c.lines)
	}
	size := max(n, min(n+total/4, largeChunk), a.least, leastChunk)
	if a.reused { // the arrays are growing, and a large chunk that lies idle is outgrown
		size = max(size, n+max(n/4, min(n, 2*largeChunk)))
		a.chunks = slices.DeleteFunc(a.chunks, func(c chunk) bool { return c.used == 0 && len(c.lines) > 4*largeChunk })
	}
	a.chunks = append(a.chunks, chunk{make([]cacheLine, size), n})
	return a.chunks[len(a.chunks)-1].lines[:n]
}

// SizedIn returns a slice of length n from a, with unspecified contents. If a is nil
// it is Sized, and only then is s used.
func SizedIn[T any](a *Arena, s []T, n int) []T {
	if a == nil {
		return Sized(s, n)
	}
	var element T
	lines := a.take(n*int(unsafe.Sizeof(element))/lineBytes + 1)
	// The lines are aligned for any type, and large enough.
	return unsafe.Slice((*T)(unsafe.Pointer(&lines[0])), n)
}

// ZeroedIn is SizedIn with every element zero.
func ZeroedIn[T any](a *Arena, s []T, n int) []T {
	s = SizedIn(a, s, n)
	clear(s)
	return s
}

// ExtendedIn is Extended for a slice that came from SizedIn since the last Reset.
func ExtendedIn[T any](a *Arena, s []T, n int) []T {
	if len(s)+n > cap(s) {
		s = moved(a, s, n)
	}
	return s[:len(s)+n]
}

func moved[T any](a *Arena, s []T, n int) []T {
	return append(SizedIn[T](a, nil, 2*len(s)+n+64)[:0], s...)
}

package markowitz

import "github.com/blocklu/blocklu/internal/work"

// buckets keeps rows, or columns, in one circular list for each count of
// entries. Nodes 0 to n−1 are the items and node n+c heads the list of count c,
// so no operation needs a branch.
type buckets struct {
	n     int32
	links []link
}

type link struct{ next, prev int32 }

// reset leaves n items in no list, with lists for counts up to largest.
func (b *buckets) reset(arena *work.Arena, n, largest int) {
	b.n = int32(n)
	b.links = work.SizedIn(arena, b.links, n+largest+1)
	for i := range b.links {
		b.links[i] = link{int32(i), int32(i)}
	}
}

// first returns the first item of a count, and next the one after an item. The
// list has ended when the result is not below b.n.
func (b *buckets) first(count int32) int32 { return b.links[b.n+count].next }
func (b *buckets) next(item int32) int32   { return b.links[item].next }

// remove takes an item out of its list, if it is in one.
func (b *buckets) remove(item int32) {
	links := work.Unchecked(b.links)
	l := links.At(int(item))
	links.At(int(l.prev)).next, links.At(int(l.next)).prev = l.next, l.prev
	*l = link{item, item}
}

// move puts an item at the front of the list of a count.
func (b *buckets) move(item, count int32) {
	links := work.Unchecked(b.links)
	l, head := links.At(int(item)), links.At(int(b.n+count))
	links.At(int(l.prev)).next, links.At(int(l.next)).prev = l.next, l.prev
	*l = link{head.next, b.n + count}
	links.At(int(head.next)).prev, head.next = item, item
}

package assembly

import (
	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/work"
)

// band recognizes a graph whose given order is as good as any, with its dense
// vertices moved to the end. Fill stays within the envelope: the part of each row
// from its first entry to the diagonal.
type band struct{ tree amd.Tree }

// envelopeSlack is the most that the envelope may hold for each entry in it.
const envelopeSlack = 1.25

// fits reports whether g is such a graph, and if so makes its tree: a chain.
func (b *band) fits(g amd.Graph) bool {
	n, limit := int32(len(g.Weight)), amd.DenseLimit(len(g.Weight))
	isDense := func(v int32) bool { return g.Start[v+1]-g.Start[v] > limit }
	firstOf := func(v int32) (first, earlier int32) {
		first = v
		for _, u := range g.Index[g.Start[v]:g.Start[v+1]] {
			if u < v && !isDense(u) {
				first, earlier = min(first, u), earlier+1
			}
		}
		return first, earlier
	}
	var envelope, entries float64
	for v := range n {
		if g.Weight[v] != 1 || len(g.Releases) > 0 && g.Releases[v] != amd.None || 2*envelope > envelopeSlack*float64(len(g.Index)) {
			return false
		}
		if !isDense(v) {
			first, earlier := firstOf(v)
			envelope, entries = envelope+float64(v-first), entries+float64(earlier)
		}
	}
	if envelope > envelopeSlack*entries || entries == 0 {
		return false
	}

	t := &b.tree
	t.Fronts, t.Front = work.Sized(t.Fronts, int(n))[:0], work.Sized(t.Front, int(n))
	t.Parent, t.Border = work.Filled(t.Parent, int(n), amd.None), work.Zeroed(t.Border, int(n))
	top := int32(amd.None)
	for v := range n {
		if t.Front[v] = v; !isDense(v) {
			first, _ := firstOf(v)
			t.Border[first]++ // row v is in the borders from first up to v
			t.Border[v]--
			t.Fronts = append(t.Fronts, v)
		} else if top == amd.None {
			top = v
		} else {
			t.Front[v] = top
		}
	}
	if top != amd.None {
		t.Fronts = append(t.Fronts, top)
	}
	for k, v := range t.Fronts[1:] {
		t.Parent[t.Fronts[k]] = v
		t.Border[v] += t.Border[t.Fronts[k]]
	}
	return true
}

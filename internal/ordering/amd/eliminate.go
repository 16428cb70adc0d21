package amd

import (
	"math/bits"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// eliminate turns variable p into an element and updates its neighbours.
func (o *Orderer) eliminate(p int32) {
	pivot := &o.vertices[p]
	o.left -= pivot.weight
	pivot.weight = 0
	o.formElement(p)
	o.release(p)
	members := o.list(pivot)
	o.measureElements(members)
	o.prune(members, p)
	o.stamp += int64(len(o.queue.head)) // above every mark
	if len(members) > 1 {
		o.mergeEqual(members)
	}
	o.requeue(pivot)
	o.tree.Fronts = append(o.tree.Fronts, p)
	o.tree.Border[p] = pivot.degree
}

// release lets the vertex that waited for i be chosen. It is a neighbour of i,
// and so joins the queue with the other members of the new element.
func (o *Orderer) release(i int32) {
	if len(o.releases) == 0 {
		return
	}
	if w := o.releases[i]; w != None {
		o.vertices[o.principal(w)].waiting = false
	}
}

// formElement gives p the union of its variables and its elements' variables.
func (o *Orderer) formElement(p int32) {
	pivot := &o.vertices[p]
	if cap(o.lists)-len(o.lists) < len(o.vertices) {
		o.compact()
	}
	own, start := o.list(pivot), len(o.lists)
	pivot.degree = 0
	for _, e := range own[:pivot.elements] {
		if child := &o.vertices[e]; child.state == element {
			pivot.degree += o.collect(o.list(child))
			child.state, child.link = absorbed, p
		}
	}
	pivot.degree += o.collect(own[pivot.elements:])
	pivot.state, pivot.start, pivot.length = element, start, int32(len(o.lists)-start)
}

// compact drops the lists of absorbed elements, and leaves room for two of any length.
func (o *Orderer) compact() {
	end := o.firstElement
	for _, e := range o.tree.Fronts {
		if v := &o.vertices[e]; v.state == element {
			v.start, end = end, end+copy(o.lists[end:], o.list(v))
		}
	}
	o.lists = slices.Grow(o.lists[:end], 2*len(o.vertices))
}

// collect appends the variables not yet in the new element and returns their weight.
func (o *Orderer) collect(candidates []int32) (weight int32) {
	vertices, lists := work.Unchecked(o.vertices), o.lists
	for _, i := range candidates {
		if v := vertices.At(int(i)); v.weight > 0 {
			weight, v.weight = weight+v.weight, -v.weight
			lists = lists[:len(lists)+1]
			if lists[len(lists)-1] = i; v.queued {
				o.queue.remove(vertices, v)
			}
		}
	}
	o.lists, o.Work = o.lists[:len(lists)], o.Work+int64(len(candidates))
	return weight
}

// measureElements finds, for each element that meets the new one, its weight outside it.
func (o *Orderer) measureElements(members []int32) {
	vertices, lists, stamp := work.Unchecked(o.vertices), work.Unchecked(o.lists), o.stamp
	for _, i := range members {
		v := vertices.At(int(i))
		for k, end, weight := v.start, v.start+int(v.elements), int64(v.weight); k < end; k++ {
			other := vertices.At(int(*lists.At(k)))
			mark, fresh := other.mark, stamp+int64(other.degree)
			stale := (mark - stamp) >> 63 // all ones or none, since a branch here cannot be predicted
			other.mark = mark&^stale | fresh&stale + weight
		}
	}
}

// prune drops from the list of each member what element p covers, adds p, and bounds the
// member's degree outside p. A variable with nothing else left goes with the pivot.
//
// Every entry is written back, and counts only if it is kept, which needs no branch.
func (o *Orderer) prune(members []int32, p int32) {
	vertices, stamp := work.Unchecked(o.vertices), o.stamp
	for _, i := range members {
		v := vertices.At(int(i))
		list := work.Unchecked(o.lists).From(v.start)
		o.Work += int64(v.length) + int64(v.elements) + 8
		k, kept, outside, sum := 0, 0, int64(0), int32(0)
		for end := int(v.elements); k < end; k++ {
			e := *list.At(k)
			other := vertices.At(int(e))
			beyond := (other.mark - stamp) & -int64(work.Bit(other.state == element))
			if other.mark == stamp && other.state == element {
				other.state, other.link = absorbed, p
			}
			keep := work.Bit(beyond > 0)
			*list.At(kept), outside, sum, kept = e, outside+beyond, sum+e&int32(-keep), kept+keep
		}
		elements := kept
		for end := int(v.length); k < end; k++ {
			j := *list.At(k)
			weight := vertices.At(int(j)).weight
			keep := work.Bit(weight > 0)
			*list.At(kept), outside, sum, kept = j, outside+int64(weight&int32(-keep)), sum+j&int32(-keep), kept+keep
		}
		if kept == 0 {
			o.left += v.weight
			vertices.At(int(p)).degree += v.weight
			v.state, v.link, v.weight = merged, p, 0
			o.release(i)
			continue
		}
		// There is room for p: the list has lost p itself or an element of p.
		*list.At(kept) = *list.At(elements)
		*list.At(elements) = p
		v.elements, v.length, v.degree, v.prev = int32(elements+1), int32(kept+1), int32(min(int64(v.degree), outside)), sum
	}
}

// mergeEqual merges the members whose lists are equal.
func (o *Orderer) mergeEqual(members []int32) {
	const golden = 0x9e3779b9 // spreads sums that are close
	width := bits.Len(uint(len(members))) + 2
	if len(o.chains) < 1<<width {
		o.chains = work.Filled(o.chains, 1<<width, None)
	}
	vertices, chains, shift := work.Unchecked(o.vertices), o.chains, (32-width)&31
	for k := len(members) - 1; k >= 0; k-- { // the last stands for the others, which fills grids least
		j := members[k]
		w := vertices.At(int(j))
		if w.state != variable {
			continue
		}
		head := &chains[uint32(w.prev)*golden>>shift]
		i := *head
		for i != None && (vertices.At(int(i)).prev != w.prev || !o.equal(i, j)) {
			i = vertices.At(int(i)).next
		}
		if i == None {
			w.next, *head = *head, j
		} else {
			o.merge(j, i)
		}
	}
	for _, j := range members {
		chains[uint32(vertices.At(int(j)).prev)*golden>>shift] = None
	}
}

// equal reports whether the lists of two variables have the same entries.
func (o *Orderer) equal(i, j int32) bool {
	vertices, v, w := work.Unchecked(o.vertices), &o.vertices[i], &o.vertices[j]
	if v.length != w.length || v.elements != w.elements {
		return false
	}
	stamp, missing := o.stamp, 0
	o.stamp++
	for _, k := range o.list(v) {
		vertices.At(int(k)).mark = stamp
	}
	for _, k := range o.list(w) {
		missing |= work.Bit(vertices.At(int(k)).mark != stamp)
	}
	return missing == 0
}

// merge makes i stand for j too. The vertex that waited for j is released at
// once, since i has room to remember only one.
func (o *Orderer) merge(j, i int32) {
	v, w := &o.vertices[i], &o.vertices[j]
	v.weight += w.weight
	v.waiting, v.stage = v.waiting && w.waiting, min(v.stage, w.stage)
	w.state, w.link, w.weight = merged, i, 0
	if len(o.releases) == 0 {
		return
	}
	if o.releases[i] == None {
		o.releases[i] = o.releases[j]
	} else if r := o.releases[j]; r != None {
		r = o.principal(r)
		u := &o.vertices[r]
		waited := u.waiting
		if u.waiting = false; waited && u.weight > 0 {
			o.enqueue(r)
		}
	}
}

// requeue completes the members' degrees and drops the merged ones from the element.
func (o *Orderer) requeue(pivot *vertex) {
	vertices, members, kept := work.Unchecked(o.vertices), o.list(pivot), 0
	for _, i := range members {
		v := vertices.At(int(i))
		if v.state != variable {
			continue
		}
		v.weight = -v.weight
		v.degree = min(v.degree+pivot.degree, o.left) - v.weight
		if o.isReady(v) {
			o.queue.push(vertices, i)
		}
		members[kept] = i
		kept++
	}
	pivot.length = int32(kept)
	o.lists = o.lists[:pivot.start+kept]
}

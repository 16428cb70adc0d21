package amd

import "github.com/blocklu/blocklu/internal/work"

// peel eliminates vertices with at most two neighbours, those with fewer first, for as long
// as there are any. Most of a circuit or a network goes this way. Such a step replaces two
// edges by one, so it needs no element and takes a fraction of the time.
//
// All weights are 1 or, for dense vertices, 0; and no vertex waits. A peeled vertex keeps
// its last neighbours as its list.
func (o *Orderer) peel() {
	vertices, n := work.Unchecked(o.vertices), len(o.vertices)
	// Two stacks, in the room for elements. A vertex enters each at most once.
	room := o.lists[len(o.lists):cap(o.lists)]
	leaves, links := room[:0:n], room[n:n:2*n]
	for i := int32(n) - 1; i >= 0; i-- {
		if v := vertices.At(int(i)); v.state == variable && v.length < 2 {
			leaves = append(leaves, i)
		} else if v.state == variable && v.length == 2 {
			links = append(links, i)
		}
	}
	for len(leaves)+len(links) > 0 {
		var p int32
		if last := len(leaves) - 1; last >= 0 {
			p, leaves = leaves[last], leaves[:last]
		} else {
			p, links = links[len(links)-1], links[:len(links)-1]
		}
		v := vertices.At(int(p))
		if v.state != variable {
			continue
		}
		v.state, v.weight, o.left = peeled, 0, o.left-1
		o.tree.Fronts, o.tree.Border[p] = append(o.tree.Fronts, p), v.length
		own := o.list(v)
		for k, i := range own {
			u := vertices.At(int(i))
			if !o.redirect(u, p, own[len(own)-1-k], len(own) == 2) {
				continue
			}
			if u.length == 1 {
				leaves = append(leaves, i)
			} else if u.length == 2 {
				links = append(links, i)
			}
		}
	}
}

// redirect takes p out of the list of u, and with join set puts other in unless it is there.
// It reports whether the list became shorter.
func (o *Orderer) redirect(u *vertex, p, other int32, join bool) (shorter bool) {
	list, at, present := o.list(u), 0, work.Bit(!join)
	for k, i := range list {
		at, present = at|k&-work.Bit(i == p), present|work.Bit(i == other)
	}
	if o.Work += int64(len(list)); present == 0 {
		list[at] = other
		return false
	}
	list[at] = list[len(list)-1]
	u.length--
	u.degree--
	return true
}

// dropDense takes the dense vertices out of the lists of the others.
func (o *Orderer) dropDense() {
	for i := range o.vertices {
		if v := &o.vertices[i]; v.state == variable {
			list, kept := o.list(v), 0
			for _, j := range list {
				list[kept] = j
				kept += work.Bit(o.vertices[j].state == variable)
			}
			v.length = int32(kept)
		}
	}
}

// parentOfPeeled returns the first front among those of the neighbours of v, or top. The
// marks of the fronts hold their places in the order.
func (o *Orderer) parentOfPeeled(v *vertex, top int32) int32 {
	parent := top
	for _, i := range o.list(v) {
		if front := o.tree.Front[i]; parent == top || o.vertices[front].mark < o.vertices[parent].mark {
			parent = front
		}
	}
	return parent
}

package amd

// eliminate turns variable p into an element and updates its neighbours.
func (o *Orderer) eliminate(p int32) {
	pivot := &o.vertices[p]
	o.left -= pivot.weight
	pivot.weight = 0
	o.formElement(p)
	o.release(p)
	members := o.list(pivot)
	o.measureElements(members)
	for _, i := range members {
		o.prune(i, p)
	}
	o.stamp += int64(len(o.queue.head)) // above every mark
	o.mergeEqual(members)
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

// collect appends the variables not yet in the new element and returns their weight.
func (o *Orderer) collect(candidates []int32) (weight int32) {
	o.Work += int64(len(candidates))
	for _, i := range candidates {
		if v := &o.vertices[i]; v.weight > 0 {
			weight += v.weight
			v.weight = -v.weight
			o.lists = append(o.lists, i)
			o.queue.remove(i)
		}
	}
	return weight
}

// measureElements finds, for each element that meets the new one, its weight outside it.
func (o *Orderer) measureElements(members []int32) {
	vertices, stamp := o.vertices, o.stamp
	for _, i := range members {
		v := &vertices[i]
		weight := int64(v.weight)
		for _, e := range o.list(v)[:v.elements] {
			other := &vertices[e]
			if other.mark < stamp {
				other.mark = stamp + int64(other.degree)
			}
			other.mark += weight
		}
	}
}

// prune drops from the list of i what element p covers, adds p, and bounds the
// degree of i outside p. A variable with nothing else left goes with the pivot.
func (o *Orderer) prune(i, p int32) {
	vertices, stamp := o.vertices, o.stamp
	v := &vertices[i]
	list := o.list(v)
	o.Work += int64(len(list)) + int64(v.elements) + 8
	kept, outside, sum := 0, int64(0), uint32(0)
	for _, e := range list[:v.elements] {
		switch other := &vertices[e]; {
		case other.state != element:
		case other.mark == stamp:
			other.state, other.link = absorbed, p
		default:
			outside += other.mark - stamp
			list[kept], sum = e, sum+uint32(e)
			kept++
		}
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if w := vertices[j].weight; w > 0 {
			outside += int64(w)
			list[kept], sum = j, sum+uint32(j)
			kept++
		}
	}
	if kept == 0 {
		o.left += v.weight
		vertices[p].degree += v.weight
		v.state, v.link, v.weight = merged, p, 0
		o.release(i)
		return
	}
	// There is room for p: the list has lost p itself or an element of p.
	list[kept] = list[elements]
	list[elements] = p
	v.elements, v.length, v.degree = int32(elements+1), int32(kept+1), int32(min(int64(v.degree), outside))
	h := int32(sum % uint32(len(vertices)))
	o.hash[i], o.hashNext[i], o.hashHead[h] = h, o.hashHead[h], i
}

// mergeEqual merges the members whose lists are equal.
func (o *Orderer) mergeEqual(members []int32) {
	for _, member := range members {
		if o.vertices[member].state != variable {
			continue
		}
		first := o.hashHead[o.hash[member]]
		o.hashHead[o.hash[member]] = None
		for i := first; i != None && o.hashNext[i] != None; i = o.hashNext[i] {
			for _, j := range o.list(&o.vertices[i]) {
				o.vertices[j].mark = o.stamp
			}
			for before := i; o.hashNext[before] != None; {
				if j := o.hashNext[before]; o.equalsMarked(j, i) {
					o.merge(j, i)
					o.hashNext[before] = o.hashNext[j]
				} else {
					before = j
				}
			}
			o.stamp++
		}
	}
}

// equalsMarked reports whether the list of j equals the marked list of i.
func (o *Orderer) equalsMarked(j, i int32) bool {
	v, w := &o.vertices[i], &o.vertices[j]
	if v.length != w.length || v.elements != w.elements {
		return false
	}
	for _, k := range o.list(w) {
		if o.vertices[k].mark != o.stamp {
			return false
		}
	}
	return true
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
	members := o.list(pivot)
	kept := 0
	for _, i := range members {
		v := &o.vertices[i]
		if v.state != variable {
			continue
		}
		v.weight = -v.weight
		v.degree = min(v.degree+pivot.degree, o.left) - v.weight
		o.enqueue(i)
		members[kept] = i
		kept++
	}
	pivot.length = int32(kept)
	o.lists = o.lists[:pivot.start+kept]
}

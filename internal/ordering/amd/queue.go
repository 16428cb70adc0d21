package amd

import "github.com/blocklu/blocklu/internal/work"

// queue holds variables in buckets by degree; the latest of the lowest comes first. The
// links are in the vertices, whose degrees do not change while they are queued.
type queue struct {
	head   []int32
	count  int
	lowest int32 // no bucket below it is in use
}

func (q *queue) reset(maxDegree int) {
	q.head, q.lowest, q.count = work.Filled(q.head, maxDegree+1, None), 0, 0
}

func (q *queue) push(vertices work.Raw[vertex], i int32) {
	v := vertices.At(int(i))
	first := &q.head[v.degree]
	v.next, v.prev, v.queued, *first = *first, None, true, i
	if v.next != None {
		vertices.At(int(v.next)).prev = i
	}
	q.lowest = min(q.lowest, v.degree)
	q.count++
}

// remove takes out v, which is queued.
func (q *queue) remove(vertices work.Raw[vertex], v *vertex) {
	if v.next != None {
		vertices.At(int(v.next)).prev = v.prev
	}
	if v.prev != None {
		vertices.At(int(v.prev)).next = v.next
	} else {
		q.head[v.degree] = v.next
	}
	v.queued = false
	q.count--
}

func (q *queue) pop(vertices work.Raw[vertex]) int32 {
	for q.head[q.lowest] == None {
		q.lowest++
	}
	i := q.head[q.lowest]
	q.remove(vertices, vertices.At(int(i)))
	return i
}

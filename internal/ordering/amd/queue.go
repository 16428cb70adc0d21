package amd

import "github.com/blocklu/blocklu/internal/work"

// queue holds vertices in buckets by score; the latest of the lowest comes first.
type queue struct {
	head, next, prev []int32
	score            []int32 // None for a vertex outside the queue
	count            int
	lowest           int32 // no bucket below it is in use
}

func (q *queue) reset(vertices, maxScore int) {
	q.head = work.Filled(q.head, maxScore+1, None)
	q.next, q.prev = work.Filled(q.next, vertices, None), work.Filled(q.prev, vertices, None)
	q.score = work.Filled(q.score, vertices, None)
	q.lowest, q.count = 0, 0
}

func (q *queue) push(v, score int32) {
	first := q.head[score]
	q.next[v], q.prev[v], q.score[v], q.head[score] = first, None, score, v
	if first != None {
		q.prev[first] = v
	}
	q.lowest = min(q.lowest, score)
	q.count++
}

// remove takes v out, if it is in.
func (q *queue) remove(v int32) {
	if q.score[v] == None {
		return
	}
	next, prev := q.next[v], q.prev[v]
	if next != None {
		q.prev[next] = prev
	}
	if prev != None {
		q.next[prev] = next
	} else {
		q.head[q.score[v]] = next
	}
	q.score[v] = None
	q.count--
}

func (q *queue) pop() int32 {
	for q.head[q.lowest] == None {
		q.lowest++
	}
	v := q.head[q.lowest]
	q.remove(v)
	return v
}

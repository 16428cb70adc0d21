package matching

type entry struct {
	distance int64
	row      int32
}

// heap is a binary heap with the least distance first. container/heap would
// allocate for each entry.
type heap []entry

func (h *heap) push(e entry) {
	*h = append(*h, e)
	s, k := *h, len(*h)-1
	for ; k > 0 && s[(k-1)/2].distance > e.distance; k = (k - 1) / 2 {
		s[k] = s[(k-1)/2]
	}
	s[k] = e
}

func (h *heap) pop() entry {
	s := *h
	top, last, n := s[0], s[len(s)-1], len(s)-1
	k := 0
	for child := 1; child < n; k, child = child, 2*child+1 {
		if child+1 < n && s[child+1].distance < s[child].distance {
			child++
		}
		if s[child].distance >= last.distance {
			break
		}
		s[k] = s[child]
	}
	s[k] = last
	*h = s[:n]
	return top
}

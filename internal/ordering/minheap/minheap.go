// Package minheap is a binary heap of integers by key. container/heap would
// allocate for each entry.
package minheap

// Entry is an item with its key.
type Entry struct {
	Key  int64
	Item int32
}

// Heap has its least key first. Truncating it to length zero empties it.
type Heap []Entry

// Push adds an item.
func (h *Heap) Push(key int64, item int32) {
	*h = append(*h, Entry{})
	s, k := *h, len(*h)-1
	for ; k > 0 && s[(k-1)/2].Key > key; k = (k - 1) / 2 {
		s[k] = s[(k-1)/2]
	}
	s[k] = Entry{key, item}
}

// Pop removes and returns the first entry.
func (h *Heap) Pop() Entry {
	s := *h
	top, last, n := s[0], s[len(s)-1], len(s)-1
	k := 0
	for child := 1; child < n; k, child = child, 2*child+1 {
		if child+1 < n && s[child+1].Key < s[child].Key {
			child++
		}
		if s[child].Key >= last.Key {
			break
		}
		s[k] = s[child]
	}
	s[k] = last
	*h = s[:n]
	return top
}

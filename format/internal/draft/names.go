package draft

import (
	"hash/maphash"
	"slices"
	"unicode/utf8"

	"github.com/blocklu/blocklu/internal/textio"
)

// Names numbers distinct names in the order of their arrival. They are kept in
// the file's own encoding. The zero value is empty.
type Names struct {
	text  []byte // all the names, end to end
	end   []int  // name k ends at text[end[k]]
	slots []slot // a hash table with linear probing, whose length is a power of two
}

type slot struct {
	hash   uint32
	number int32 // of the name, plus 1; 0 in an empty slot
}

// seed keeps a file from choosing names that collide. No result depends on it.
var seed = maphash.MakeSeed()

// Len returns the number of names.
func (n *Names) Len() int { return len(n.end) }

// At returns name k, which must not be modified.
func (n *Names) At(k int32) []byte {
	if k == 0 {
		return n.text[:n.end[0]]
	}
	return n.text[n.end[k-1]:n.end[k]]
}

// Find returns the number of a name.
func (n *Names) Find(name []byte) (k int32, found bool) {
	if len(n.slots) == 0 {
		return -1, false
	}
	s, _ := n.probe(name)
	return s.number - 1, s.number > 0
}

// FindAfter is Find for a name that is likely to be the one after number
// previous, as in a section that lists rows or columns in their order.
func (n *Names) FindAfter(name []byte, previous int32) (k int32, found bool) {
	if k = previous + 1; int(k) < len(n.end) && string(n.At(k)) == string(name) {
		return k, true
	}
	return n.Find(name)
}

// Add returns the number of a name, and gives it the next one if it is new.
func (n *Names) Add(name []byte) (k int32, isNew bool) {
	if 3*len(n.end) >= 2*len(n.slots) {
		n.rehash()
	}
	s, hash := n.probe(name)
	if s.number > 0 {
		return s.number - 1, false
	}
	if len(n.text)+len(name) > cap(n.text) {
		n.text = grow(n.text, len(name))
	}
	n.text = append(n.text, name...)
	n.end = Append(n.end, len(n.text))
	*s = slot{hash, int32(len(n.end))}
	return s.number - 1, true
}

// probe returns the slot that holds the name, or the empty one where it belongs.
func (n *Names) probe(name []byte) (*slot, uint32) {
	hash, mask := uint32(maphash.Bytes(seed, name)), uint32(len(n.slots)-1)
	for k := hash; ; k++ {
		s := &n.slots[k&mask]
		if s.number == 0 || s.hash == hash && string(n.At(s.number-1)) == string(name) {
			return s, hash
		}
	}
}

func (n *Names) rehash() {
	const least = 128
	old := n.slots
	n.slots = make([]slot, max(least, 2*len(old)))
	mask := uint32(len(n.slots) - 1)
	for _, s := range old {
		if s.number > 0 {
			k := s.hash
			for n.slots[k&mask].number > 0 {
				k++
			}
			n.slots[k&mask] = s
		}
	}
}

// Clone returns a copy to which names can be added apart.
func (n *Names) Clone() Names {
	return Names{slices.Clip(n.text), slices.Clip(n.end), slices.Clone(n.slots)}
}

// Strings returns the names in UTF-8, or nil if there are none.
func (n *Names) Strings() []string {
	if len(n.end) == 0 {
		return nil
	}
	all, begin := string(n.text), 0
	isASCII := utf8.RuneCountInString(all) == len(all) && utf8.ValidString(all)
	list := make([]string, len(n.end))
	for k, end := range n.end {
		if list[k] = all[begin:end]; !isASCII && !utf8.ValidString(list[k]) {
			list[k] = textio.String(n.text[begin:end])
		}
		begin = end
	}
	return list
}

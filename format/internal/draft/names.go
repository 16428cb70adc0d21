package draft

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/blocklu/blocklu/internal/textio"
)

// Names numbers distinct names in the order of their arrival. They are kept in
// the file's own encoding, and do not start with a control character. The zero value is empty.
type Names struct {
	text []byte // all the names, end to end
	end  []int  // name k ends at text[end[k]]
	// slots is a hash table with double hashing, whose length is a power of two.
	// Names that arrive in increasing order, as numbered ones do, are distinct, so
	// it stays nil until the order breaks or a name is looked up.
	slots []slot
}

// slot holds its key in halves, so that it takes 12 bytes and not 16.
type slot struct {
	low, high uint32
	number    int32 // of the name, plus 1; 0 in an empty slot
}

func (s *slot) key() uint64 { return uint64(s.high)<<32 | uint64(s.low) }

// The seeds keep a file from choosing names that collide. No result depends on them.
var (
	seed    = maphash.MakeSeed()
	mixSeed = maphash.String(seed, "")
)

// keyWidth is the length up to which a key is the name itself. Most names are
// that short, and are found without a look at the text, which is seldom in cache.
const keyWidth = 8

// keyOf returns a number whose low byte is the last of the name. The key of a long
// name is a hash that starts with the byte 1, as no name does.
func keyOf(name []byte) (key uint64) {
	switch n := len(name); {
	case n > keyWidth:
		return 1<<56 | maphash.Bytes(seed, name[:n-1])>>16<<8 | uint64(name[n-1])
	case cap(name) >= keyWidth:
		return binary.BigEndian.Uint64(name[:keyWidth]) >> (8 * uint(keyWidth-n))
	}
	for _, c := range name {
		key = key<<8 | uint64(c)
	}
	return key
}

// path returns the first slot for a key, and the step to the next. Names that
// differ only in their last byte, as numbered ones do, get neighbouring slots.
func path(key uint64) (first, step uint32) {
	const odd1, odd2 = 0x9e3779b97f4a7c15, 0xd6e8feb86659fd93
	high, low := bits.Mul64(key>>8^mixSeed, odd1)
	mixed := (high ^ low) * odd2
	return uint32(mixed>>32) + uint32(key&0xff), uint32(mixed>>8) | 1
}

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
	if n.slots == nil {
		n.index()
	}
	s, _ := n.probe(name)
	return s.number - 1, s.number > 0
}

// FindAfter is Find for a name that is likely to be number previous again, or one of
// the next few, as in a section that lists columns in their order.
func (n *Names) FindAfter(name []byte, previous int32) (k int32, found bool) {
	const few = 4
	for k = max(previous, 0); k <= previous+few && int(k) < len(n.end); k++ {
		// Neighbours mostly differ in their last byte, which is cheap to compare.
		if near := n.At(k); len(near) == len(name) && len(name) > 0 && near[len(near)-1] == name[len(name)-1] && string(near) == string(name) {
			return k, true
		}
	}
	return n.Find(name)
}

// Add returns the number of a name, and gives it the next one if it is new.
func (n *Names) Add(name []byte) (k int32, isNew bool) {
	if n.slots == nil && (len(n.end) == 0 || precedes(n.At(int32(len(n.end)-1)), name)) {
		return n.push(name), true
	}
	if 3*len(n.end) >= 2*len(n.slots) {
		n.index()
	}
	s, key := n.probe(name)
	if s.number > 0 {
		return s.number - 1, false
	}
	*s = slot{uint32(key), uint32(key >> 32), n.push(name) + 1}
	return s.number - 1, true
}

func precedes(a, b []byte) bool { return len(a) < len(b) || len(a) == len(b) && string(a) < string(b) }

func (n *Names) push(name []byte) int32 {
	if len(n.text)+len(name) > cap(n.text) {
		n.text = grow(n.text, len(name))
	}
	n.text = append(n.text, name...)
	Push(&n.end, len(n.text))
	return int32(len(n.end) - 1)
}

// probe returns the slot that holds the name, or the empty one where it belongs.
func (n *Names) probe(name []byte) (*slot, uint64) {
	key, mask := keyOf(name), uint32(len(n.slots)-1)
	for k, step := path(key); ; k += step {
		s := &n.slots[k&mask]
		if s.number == 0 || s.key() == key && (len(name) <= keyWidth || string(n.At(s.number-1)) == string(name)) {
			return s, key
		}
	}
}

// index builds a table that is less than two thirds full.
func (n *Names) index() {
	const least = 128
	n.slots = make([]slot, max(least, 1<<bits.Len(uint(3*len(n.end)/2+1))))
	clear(n.slots) // a fresh page that is read before it is written faults twice
	for k := range int32(len(n.end)) {
		s, key := n.probe(n.At(k))
		*s = slot{uint32(key), uint32(key >> 32), k + 1}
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
	list := make([]string, len(n.end))
	for k, end := range n.end {
		if list[k] = all[begin:end]; !utf8.ValidString(list[k]) {
			list[k] = textio.String(n.text[begin:end])
		}
		begin = end
	}
	return list
}

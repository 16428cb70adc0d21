package frontal

import (
	"cmp"
	"slices"

	"github.com/blocklu/blocklu/internal/ordering/assembly"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// part is a set of fronts that one goroutine eliminates, with their storage. Part 0
// is the top of the tree and runs last. Each of the others is a subtree.
type part struct {
	first, end int // its fronts are among these
	work       int64

	// What it needs if no pivot is delayed.
	lowerSize, upperSize, listSize, stackSize int

	lower, upper memory.Arena[float64]
	lists        memory.Arena[int32]
	stack        stack

	swaps, mapped []int32
	spare         []float64
	unreported    int64 // work
	pivots        int   // likewise
}

const (
	// partsPerThread keeps the threads evenly busy, though subtrees differ in work.
	partsPerThread = 4
	// leastPartWork is about 50 µs, which pays for handing a subtree to a goroutine.
	leastPartWork = 1 << 17
)

// divide makes the parts for a number of threads, the heaviest subtree first.
func (f *Factor) divide(threads int) {
	if f.threads = threads; len(f.parts) == 0 {
		f.parts = make([]part, 1)
	}
	clear(f.parts[1:])
	f.parts = f.parts[:1]
	f.parts[0].end = len(f.fronts)
	if threads > 1 {
		f.findSubtrees(f.work / int64(partsPerThread*min(threads, len(f.fronts))))
	}
	for k := range f.parts {
		for s := f.parts[k].first; s < f.parts[k].end; s++ {
			f.fronts[s].part = int32(k)
		}
	}
	for k := range f.parts {
		f.measure(int32(k))
	}
}

// findSubtrees adds a part for each largest subtree with at most the given work.
func (f *Factor) findSubtrees(most int64) {
	below, count := make([]int64, len(f.fronts)), make([]int, len(f.fronts))
	for s, fr := range f.fronts {
		below[s] += assembly.FrontWork(int64(fr.pivots), int64(fr.size))
		if count[s]++; fr.parent != none {
			below[fr.parent], count[fr.parent] = below[fr.parent]+below[s], count[fr.parent]+count[s]
		}
	}
	for s := len(f.fronts) - 1; s >= 0; s-- {
		if below[s] <= most {
			if below[s] >= leastPartWork {
				f.parts = append(f.parts, part{first: s + 1 - count[s], end: s + 1, work: below[s]})
			}
			s -= count[s] - 1
		}
	}
	slices.SortFunc(f.parts[1:], func(a, b part) int { return cmp.Compare(b.work, a.work) })
}

// measure finds the storage that a part needs.
func (f *Factor) measure(number int32) {
	p, stacked := &f.parts[number], 0
	p.lowerSize, p.upperSize, p.listSize, p.stackSize = 0, 0, 0, 0
	for s := p.first; s < p.end; s++ {
		fr := &f.fronts[s]
		if fr.part != number {
			continue
		}
		k, b := int(fr.pivots), int(fr.size)
		p.lowerSize, p.upperSize, p.listSize = p.lowerSize+(k+b)*k, p.upperSize+b*k, p.listSize+2*k
		stacked += b * b
		p.stackSize = max(p.stackSize, stacked)
		for c := fr.child; c != none; c = f.fronts[c].sibling {
			if child := &f.fronts[c]; child.part == number {
				stacked -= int(child.size) * int(child.size)
			}
		}
	}
}

// reset empties the part's storage.
func (p *part) reset(budget *memory.Budget) error {
	p.unreported, p.pivots = 0, 0
	if err := p.lower.Reset(p.lowerSize, budget); err != nil {
		return err
	}
	if err := p.upper.Reset(p.upperSize, budget); err != nil {
		return err
	}
	if err := p.lists.Reset(p.listSize, budget); err != nil {
		return err
	}
	return p.stack.reset(p.stackSize, budget)
}

// stack holds contribution blocks at both ends of one array. A front and its children
// use opposite ends, so the front's block is built where it will stay while theirs
// are still there.
type stack struct {
	data      []float64
	low, high int // the values in use at each end
}

// stackHeadroom is the share of the stack that is added for delayed pivots.
const stackHeadroom = 8

func (s *stack) reset(size int, budget *memory.Budget) error {
	s.low, s.high, size = 0, 0, size+size/stackHeadroom
	if err := budget.Take(memory.For[float64](size)); err != nil {
		return err
	}
	s.data = memory.Sized(s.data, max(size, len(s.data)))
	return nil
}

// push returns n values at one end. If it must move to a larger array, the blocks
// that it gave out before stay good in the old one.
func (s *stack) push(n int, high bool, budget *memory.Budget) ([]float64, error) {
	if need := s.low + s.high + n; need > len(s.data) {
		if err := budget.Take(memory.For[float64](need + need/2)); err != nil {
			return nil, err
		}
		s.data = memory.Sized([]float64(nil), need+need/2)
	}
	if high {
		s.high += n
		return s.data[len(s.data)-s.high:][:n], nil
	}
	s.low += n
	return s.data[s.low-n : s.low], nil
}

func (s *stack) pop(n int, high bool) {
	if high {
		s.high -= n
	} else {
		s.low -= n
	}
}

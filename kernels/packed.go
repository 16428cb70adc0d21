package kernels

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// ErrIndex reports an index that is repeated or out of range.
var ErrIndex = errors.New("invalid index")

// Packed is a sparse vector of fixed length, stored as a list of entries. Its
// indices are distinct and in range and cannot be changed from outside, which
// is what lets its operations run without a check for each entry.
type Packed struct {
	n     int
	index []int32
	value []float64
}

// NewPacked returns the vector of length n with value[k] at index[k]. It copies
// both slices, which may be empty. An index that is repeated or out of range
// gives an error that wraps ErrIndex.
func NewPacked(n int, index []int32, value []float64) (*Packed, error) {
	checkLength(len(value), len(index))
	if n < 0 || n > math.MaxInt32 {
		panic(fmt.Sprintf("kernels: invalid packed length %d", n))
	}
	p := &Packed{n, slices.Clone(index), slices.Clone(value)}
	sorted := p.index
	if !slices.IsSorted(sorted) {
		sorted = slices.Sorted(slices.Values(sorted))
	}
	for k, i := range sorted {
		if i < 0 || int(i) >= n {
			return nil, fmt.Errorf("kernels: %w: %d is outside a vector of length %d", ErrIndex, i, n)
		}
		if k > 0 && i == sorted[k-1] {
			return nil, fmt.Errorf("kernels: %w: %d is repeated", ErrIndex, i)
		}
	}
	return p, nil
}

// Len returns the length of the vector, and of every dense vector used with it.
func (p *Packed) Len() int { return p.n }

// Values returns the values of the entries. They may be modified.
func (p *Packed) Values() []float64 { return p.value }

// Index returns the index of entry k.
func (p *Packed) Index(k int) int { return int(p.index[k]) }

// packedChunk is chunk for indexed access, where every value can miss the cache.
const packedChunk = chunk / 16

// indexedPath is a way to reach a dense vector through indices.
type indexedPath uint8

const (
	byGo indexedPath = iota
	byLoads
	byGatherAVX2
	byGatherAVX512
)

// choosePath returns the path for n entries, and how many of them it takes. The
// rest, less than a vector, are left to Go.
func choosePath(n int) (path indexedPath, whole int) {
	switch isa := cpu.Active(); {
	case isa == Generic || n < 8:
		return byGo, 0
	case !cpu.Gathers():
		return byLoads, n &^ 3
	case isa == AVX2:
		return byGatherAVX2, n &^ 3
	}
	return byGatherAVX512, n &^ 7
}

// Gather sets the value of each entry to x at its index.
func (p *Packed) Gather(x []float64) {
	checkLength(len(x), p.n)
	gather(p.value, p.index, x)
}

func gather(value []float64, index []int32, x []float64) {
	if h := half(len(index)); len(index) > packedChunk {
		gather(value[:h], index[:h], x)
		gather(value[h:], index[h:], x)
		return
	}
	path, n := choosePath(len(index))
	switch path {
	case byLoads:
		asm.GatherByLoadsAVX2(first(value), first(index), n, first(x))
	case byGatherAVX2:
		asm.GatherAVX2(first(value), first(index), n, first(x))
	case byGatherAVX512:
		asm.GatherAVX512(first(value), first(index), n, first(x))
	}
	value = value[n:len(index)]
	for k, i := range index[n:] {
		value[k] = x[i]
	}
}

// Scatter stores the entries in x, and leaves the rest of x as it is.
func (p *Packed) Scatter(x []float64) {
	checkLength(len(x), p.n)
	scatter(p.value, p.index, x)
}

func scatter(value []float64, index []int32, x []float64) {
	if h := half(len(index)); len(index) > packedChunk {
		scatter(value[:h], index[:h], x)
		scatter(value[h:], index[h:], x)
		return
	}
	path, n := choosePath(len(index))
	switch path {
	case byLoads, byGatherAVX2:
		asm.ScatterAVX2(first(value), first(index), n, first(x))
	case byGatherAVX512:
		asm.ScatterAVX512(first(value), first(index), n, first(x))
	}
	value = value[n:len(index)]
	for k, i := range index[n:] {
		x[i] = value[k]
	}
}

// Dot returns pᵀ·x. It reads x only at the indices of p.
func (p *Packed) Dot(x []float64) float64 {
	checkLength(len(x), p.n)
	return gatherDot(p.value, p.index, x)
}

func gatherDot(value []float64, index []int32, x []float64) (sum float64) {
	if h := half(len(index)); len(index) > packedChunk {
		return gatherDot(value[:h], index[:h], x) + gatherDot(value[h:], index[h:], x)
	}
	path, n := choosePath(len(index))
	switch path {
	case byLoads:
		sum = asm.GatherDotByLoadsAVX2(first(value), first(index), n, first(x))
	case byGatherAVX2:
		sum = asm.GatherDotAVX2(first(value), first(index), n, first(x))
	case byGatherAVX512:
		sum = asm.GatherDotAVX512(first(value), first(index), n, first(x))
	}
	value = value[n:len(index)]
	for k, i := range index[n:] {
		sum += value[k] * x[i]
	}
	return sum
}

// Axpy computes y += alpha·p. It touches y only at the indices of p.
func (p *Packed) Axpy(alpha float64, y []float64) {
	checkLength(len(y), p.n)
	scatterAxpy(alpha, p.value, p.index, y)
}

func scatterAxpy(alpha float64, value []float64, index []int32, y []float64) {
	if h := half(len(index)); len(index) > packedChunk {
		scatterAxpy(alpha, value[:h], index[:h], y)
		scatterAxpy(alpha, value[h:], index[h:], y)
		return
	}
	path, n := choosePath(len(index))
	switch path {
	case byLoads:
		asm.ScatterAxpyByLoadsAVX2(alpha, first(value), first(index), n, first(y))
	case byGatherAVX2:
		asm.ScatterAxpyAVX2(alpha, first(value), first(index), n, first(y))
	case byGatherAVX512:
		asm.ScatterAxpyAVX512(alpha, first(value), first(index), n, first(y))
	}
	value = value[n:len(index)]
	for k, i := range index[n:] {
		y[i] += alpha * value[k]
	}
}

// Find returns the number of the entry whose index is i, or -1.
func (p *Packed) Find(i int) int {
	if uint(i) >= uint(p.n) {
		return -1
	}
	return Find(p.index, int32(i))
}

// Find returns the first place of target in index, or -1.
func Find(index []int32, target int32) int {
	k, done := -1, 0
	switch n, isa := len(index), cpu.Active(); {
	case n > chunk:
		h := half(n)
		if k = Find(index[:h], target); k >= 0 {
			return k
		}
		if k = Find(index[h:], target); k >= 0 {
			return h + k
		}
		return -1
	case isa == AVX512 && n >= 16:
		done = n &^ 15
		k = asm.FindAVX512(first(index), done, target)
	case isa != Generic && n >= 8:
		done = n &^ 7
		k = asm.FindAVX2(first(index), done, target)
	}
	for ; k < 0 && done < len(index); done++ {
		if index[done] == target {
			return done
		}
	}
	return k
}

// Compress replaces the entries by those of x whose magnitude exceeds tol, in
// order of index. NaNs are kept. The first call allocates room for Len entries.
func (p *Packed) Compress(x []float64, tol float64) {
	checkLength(len(x), p.n)
	if min(cap(p.index), cap(p.value)) < p.n {
		p.index, p.value = make([]int32, p.n), make([]float64, p.n)
	}
	count := compress(p.value[:p.n], p.index[:p.n], x, 0, tol)
	p.index, p.value = p.index[:count], p.value[:count]
}

// compress packs x, whose first value has index base, into slices with room for
// all of it.
func compress(value []float64, index []int32, x []float64, base int, tol float64) (count int) {
	done := 0
	switch n, isa := len(x), cpu.Active(); {
	case n > chunk:
		h := half(n)
		count = compress(value, index, x[:h], base, tol)
		return count + compress(value[count:], index[count:], x[h:], base+h, tol)
	case isa == AVX2:
		done = n &^ 3
		count = asm.CompressAVX2(first(value), first(index), first(x), done, int32(base), tol)
	case isa == AVX512:
		done = n &^ 7
		count = asm.CompressAVX512(first(value), first(index), first(x), done, int32(base), tol)
	}
	for i := done; i < len(x); i++ {
		value[count], index[count] = x[i], int32(base+i)
		if !(math.Abs(x[i]) <= tol) {
			count++
		}
	}
	return count
}

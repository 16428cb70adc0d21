package dissect

import (
	"github.com/blocklu/blocklu/internal/work/memory"
)

// stack holds the graphs of the recursion, which would otherwise leave ten times their
// size as garbage. Setting top back frees what was taken since.
type stack struct {
	chunks    [][]int32
	chunkSize int // no request is larger
	top       place
}

type place struct{ chunk, used int }

// take returns n elements with unspecified contents.
func (s *stack) take(n int) []int32 {
	if s.top.used+n > s.chunkSize {
		s.top = place{chunk: s.top.chunk + 1}
	}
	if s.top.chunk == len(s.chunks) {
		s.chunks = append(s.chunks, memory.Sized([]int32(nil), s.chunkSize))
	}
	s.top.used += n
	return s.chunks[s.top.chunk][s.top.used-n : s.top.used : s.top.used]
}

func (s *stack) release() { memory.Release(s.chunks...) }

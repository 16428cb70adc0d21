package ldl

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// peel orders first each row with a zero diagonal and one other entry, together
// with the row of that entry. The pivot [0 b; b d] leaves the rest of the matrix
// unchanged, so it causes neither fill nor growth. In a KKT matrix this removes
// the constraints with free slacks and, repeated, the triangular part of a basis.
func (s *analysis) peel() {
	n, _ := s.a.Dims()
	s.rowAt, s.coreOf, s.degree = work.Sized(s.rowAt, n)[:0], work.Zeroed(s.coreOf, n), work.Sized(s.degree, n)
	ready := s.stack[:0]
	for j := range n {
		index := s.a.Column(j).Index
		s.degree[j] = int32(len(index))
		if _, diagonal := slices.BinarySearch(index, int32(j)); diagonal {
			s.degree[j] = math.MaxInt32
		} else if len(index) == 1 {
			ready = append(ready, int32(j))
		}
	}
	for k := 0; k < len(ready); k++ {
		single := ready[k]
		if s.coreOf[single] == none || s.degree[single] != 1 {
			continue
		}
		partner, ok := s.partnerOf(single)
		if !ok {
			continue
		}
		s.rowAt = append(s.rowAt, single, partner)
		s.coreOf[single], s.coreOf[partner] = none, none
		for _, i := range s.a.Column(int(partner)).Index {
			if s.degree[i]--; s.degree[i] == 1 {
				ready = append(ready, i)
			}
		}
	}
	s.stack, s.peeled, s.coreRow = ready, len(s.rowAt), work.Sized(s.coreRow, n)[:0]
	for j, at := range s.coreOf {
		if at != none {
			s.coreOf[j] = int32(len(s.coreRow))
			s.coreRow = append(s.coreRow, int32(j))
		}
	}
}

// partnerOf returns the row of the one entry left in column single. A small
// entry is stable but could hide near singularity, so Equilibrated refuses it.
func (s *analysis) partnerOf(single int32) (partner int32, ok bool) {
	c := s.a.Column(int(single))
	k := slices.IndexFunc(c.Index, func(i int32) bool { return s.coreOf[i] != none })
	if s.strategy != Equilibrated {
		return c.Index[k], c.Value[k] != 0
	}
	_, largest := kernels.MaxAbs(s.a.Column(int(c.Index[k])).Value)
	return c.Index[k], c.Value[k] != 0 && math.Abs(c.Value[k]) >= 0.25*largest
}

// eliminatePeeled stores the pivots and the columns of L of the peeled pairs.
func (m *numeric) eliminatePeeled() {
	for p := int32(0); int(p) < m.plan.peeled; p += 2 {
		single, partner := m.plan.rowAt[p], m.plan.rowAt[p+1]
		b := m.plan.a.At(int(partner), int(single))
		m.setBlock(p, p+1, 0, b, m.diagonal[p+1])
		index, value := m.lower.column(p + 1)
		for k, i := range index {
			m.addEntry(i, value[k]/b)
		}
		m.endSparseColumn(p)
		m.endSparseColumn(p + 1)
	}
}

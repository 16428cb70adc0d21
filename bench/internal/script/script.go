// Package script lays a trace out for replaying, by blocklu and by its peers.
package script

import (
	"fmt"

	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/sparse"
)

// Script is a checked trace with every look-up done in advance.
type Script struct {
	*trace.Trace
	Rows, Cols int   // of A
	Positions  []int // that each pivot changes
	// First is the first basis.
	First *sparse.Matrix

	count []int32 // 0, 1, 2, …: the indices of the unit columns
}

var one = []float64{1}

// New prepares a trace, or says why it is inconsistent.
func New(t *trace.Trace) (*Script, error) {
	positions, err := t.Positions()
	if err != nil {
		return nil, err
	}
	s := &Script{Trace: t, Positions: positions}
	s.Rows, s.Cols = t.A.Dims()
	s.count = make([]int32, s.Rows)
	for i := range s.count {
		s.count[i] = int32(i)
	}
	var all sparse.Column
	start := make([]int32, 1, s.Rows+1)
	for _, j := range t.Basis {
		c := s.Column(j)
		all.Index, all.Value = append(all.Index, c.Index...), append(all.Value, c.Value...)
		start = append(start, int32(len(all.Index)))
	}
	if s.First, err = sparse.FromColumns(s.Rows, s.Rows, start, all.Index, all.Value); err != nil {
		return nil, fmt.Errorf("first basis: %w", err)
	}
	return s, nil
}

// Column returns the column of variable j.
func (s *Script) Column(j int) sparse.Column {
	if i := j - s.Cols; i >= 0 {
		return sparse.Column{Index: s.count[i : i+1], Value: one}
	}
	return s.A.Column(j)
}

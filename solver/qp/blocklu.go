package qp

import (
	"github.com/blocklu/blocklu/sparse"
)

// blockLU is the mode of Huynh (2008): block-LU updates of the KKT matrix. Its
// cost depends little on the degrees of freedom.
type blockLU struct {
	*state
	column *sparse.Vector // of H
}

func newBlockLU(s *state) *blockLU { return &blockLU{s, sparse.NewVector(s.vars)} }

func (b *blockLU) load(set []bool) (fixed, freed []int, err error) {
	if err := b.needKKT(); err != nil {
		return nil, nil, err
	}
	b.kkt.Reset()
	b.kkt.PreferSpeed(false)
	if err := b.kkt.SetRegularization(b.ctx, nil, 0); err != nil {
		return nil, nil, err
	}
	repairs, err := b.kkt.Repair(b.ctx, set)
	return repairs.Fixed, repairs.Freed, err
}

func (b *blockLU) system0(d *direction, refine bool) (err error) {
	if refine {
		values := forget(d.Vector)
		_, err = b.kkt.SolveRefined(b.ctx, values[:b.vars], values[b.vars:])
	} else {
		err = b.kkt.SolveSparse(d.Vector)
	}
	d.index()
	return err
}

func (b *blockLU) system1(d *direction, s int) error {
	d.SetUnit(s)
	b.hess.mul(b.column, d.p(), []int32{int32(s)})
	d.Reset()
	for _, j := range b.column.Pattern() {
		if b.status[j] == moving {
			d.Set(int(j), -b.column.AtVec(int(j)))
		}
	}
	a := b.Column(s)
	for k, i := range a.Index {
		d.Set(b.vars+int(i), -a.Value[k])
	}
	err := b.kkt.SolveSparse(d.Vector)
	d.Set(s, 1)
	d.index()
	return err
}

func (b *blockLU) system2(d *direction, j int) error {
	d.SetUnit(j)
	return b.system0(d, false)
}

func (b *blockLU) change(free, fix int) error {
	switch {
	case fix == none:
		return b.kkt.Free(b.ctx, free)
	case free == none:
		return b.kkt.Fix(b.ctx, fix)
	}
	return b.kkt.Change(b.ctx, []int{free}, []int{fix})
}

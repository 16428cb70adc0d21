//go:build cgo && piqp

package rival

/*
#cgo CFLAGS: -I/usr/local/include/piqp_c
#cgo LDFLAGS: -lpiqpc -lpiqp
#include <piqp.h>
*/
import "C"

import (
	"github.com/blocklu/blocklu/bench/internal/family"
	"github.com/blocklu/blocklu/sparse"
)

func init() { PIQP = openPIQP }

// piqp takes equations apart from other rows. It gets its dense interface if H
// is more than half full, and its sparse one otherwise.
type piqp struct {
	arena
	work             *C.piqp_workspace
	settings         *C.piqp_settings
	dense            *C.piqp_data_dense
	sparse           *C.piqp_data_sparse
	equations, other []int
	n                int
	steps            []piqpVectors
}

type piqpVectors struct{ c, b, lower, upper *C.double }

func openPIQP(s family.Sequence, settings Settings) Run {
	p, q := s.Problem, &piqp{n: len(s.Problem.Cost)}
	for i, lower := range p.RowLower {
		if lower == p.RowUpper[i] {
			q.equations = append(q.equations, i)
		} else {
			q.other = append(q.other, i)
		}
	}
	for _, step := range s.Steps {
		q.steps = append(q.steps, q.vectors(step))
	}
	v := q.vectors(family.Step{Cost: p.Cost, RowLower: p.RowLower, RowUpper: p.RowUpper})
	n, equations, other := C.int(q.n), C.int(len(q.equations)), C.int(len(q.other))
	a, g, lower, upper := q.rows(p.A, q.equations), q.rows(p.A, q.other), q.bounds(p.Lower), q.bounds(p.Upper)
	if q.settings = copyToC(&q.arena, make([]C.piqp_settings, 1)); 2*p.H.Nonzeros() > q.n*q.n {
		C.piqp_set_default_settings_dense(q.settings)
		q.dense = copyToC(&q.arena, []C.piqp_data_dense{{
			n: n, p: equations, m: other, P: q.byRows(p.H), c: v.c, A: q.byRows(a), b: v.b, G: q.byRows(g), h_l: v.lower, h_u: v.upper, x_l: lower, x_u: upper,
		}})
	} else {
		C.piqp_set_default_settings_sparse(q.settings)
		q.sparse = copyToC(&q.arena, []C.piqp_data_sparse{{
			n: n, p: equations, m: other, P: q.compressed(p.H, true), c: v.c, A: q.compressed(a, false), b: v.b, G: q.compressed(g, false),
			h_l: v.lower, h_u: v.upper, x_l: lower, x_u: upper,
		}})
	}
	q.settings.eps_abs, q.settings.eps_duality_gap_abs = C.double(settings.Absolute), C.double(settings.Absolute)
	q.settings.eps_rel, q.settings.eps_duality_gap_rel = C.double(settings.Relative), C.double(settings.Relative)
	return q
}

func (q *piqp) vectors(step family.Step) piqpVectors {
	pick := func(values []float64, rows []int) *C.double {
		var picked []float64
		for k := 0; values != nil && k < len(rows); k++ {
			picked = append(picked, values[rows[k]])
		}
		return q.bounds(picked)
	}
	return piqpVectors{q.doubles(step.Cost), pick(step.RowLower, q.equations), pick(step.RowLower, q.other), pick(step.RowUpper, q.other)}
}

// rows returns the listed rows of a.
func (q *piqp) rows(a *sparse.Matrix, list []int) *sparse.Matrix {
	var entries []sparse.Triplet
	if len(list) > 0 {
		byRows := a.Transpose()
		for r, i := range list {
			row := byRows.Column(i)
			for k, j := range row.Index {
				entries = append(entries, sparse.Triplet{Row: r, Col: int(j), Value: row.Value[k]})
			}
		}
	}
	part, err := sparse.FromTriplets(len(list), q.n, entries)
	if err != nil {
		panic(err) // the entries come from a valid matrix
	}
	return part
}

func (q *piqp) compressed(a *sparse.Matrix, upperOnly bool) *C.piqp_csc {
	rows, cols := a.Dims()
	if rows == 0 {
		return nil
	}
	start, index, value := []C.int{0}, []C.int(nil), []float64(nil)
	for j := range cols {
		c := a.Column(j)
		for k, i := range c.Index {
			if !upperOnly || int(i) <= j {
				index, value = append(index, C.int(i)), append(value, c.Value[k])
			}
		}
		start = append(start, C.int(len(index)))
	}
	return copyToC(&q.arena, []C.piqp_csc{{
		m: C.int(rows), n: C.int(cols), nnz: C.int(len(index)), p: copyToC(&q.arena, start), i: copyToC(&q.arena, index), x: q.doubles(value),
	}})
}

func (q *piqp) First() {
	q.release()
	var work *C.piqp_workspace
	if q.dense != nil {
		C.piqp_setup_dense(&work, q.dense, q.settings)
	} else {
		C.piqp_setup_sparse(&work, q.sparse, q.settings)
	}
	q.work = work
	C.piqp_solve(work)
}

func (q *piqp) Step(k int) {
	if v := q.steps[k]; q.dense != nil {
		C.piqp_update_dense(q.work, nil, v.c, nil, v.b, nil, v.lower, v.upper, nil, nil)
	} else {
		C.piqp_update_sparse(q.work, nil, v.c, nil, v.b, nil, v.lower, v.upper, nil, nil)
	}
	C.piqp_solve(q.work)
}

// Answer returns the last point whatever the status: the judge decides.
func (q *piqp) Answer() Answer {
	r := q.work.result
	a := Answer{fromC(r.x, q.n), make([]float64, len(q.equations)+len(q.other)), make([]float64, q.n), int(r.info.iter)}
	for k, y := range fromC(r.y, len(q.equations)) {
		a.Y[q.equations[k]] = -y
	}
	for k, i := range q.other {
		a.Y[i] = fromC(r.z_l, len(q.other))[k] - fromC(r.z_u, len(q.other))[k]
	}
	for j := range a.Z {
		a.Z[j] = fromC(r.z_bl, q.n)[j] - fromC(r.z_bu, q.n)[j]
	}
	return a
}

func (q *piqp) release() {
	if q.work != nil {
		C.piqp_cleanup(q.work)
		q.work = nil
	}
}

func (q *piqp) Close() {
	q.release()
	q.free()
}

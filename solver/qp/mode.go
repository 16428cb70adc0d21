package qp

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// none stands for no variable.
const none = -1

// A mode solves with the KKT matrix of the moving variables F,
//
//	[ H_FF  A_Fᵀ ] [ p_F ]   [ f_F ]
//	[ A_F   0    ] [ w   ] = [ r   ],
//
// while F changes. A step along p changes y by −w. The active-set method keeps
// F second-order consistent: A_F has full row rank, and H is positive definite
// on its null space.
type mode interface {
	// load factorizes for a new F. It returns the variables that it had to take
	// out of F, and the slacks that it had to put in, to make F consistent.
	load(set []bool) (fixed, freed []int, err error)
	// system0 solves in place for any right-hand side (f, r).
	system0(d *direction, refine bool) error
	// system1 finds the direction that moves the working-set variable s by 1
	// and keeps the point stationary: (f, r) = −(H·e_s, A·e_s), and p_s = 1.
	system1(d *direction, s int) error
	// system2 solves for (f, r) = (e_j, 0). Then p is zero exactly if the bound
	// on j depends on the working set.
	system2(d *direction, j int) error
	// change frees one variable and fixes another; either may be none. The one
	// freed is that of the last system1. A refusal to only fix a variable leaves
	// the mode as it was; after any other error it needs a load.
	change(free, fix int) error
}

// direction is a solution (p, w) of a KKT system, or its right-hand side.
type direction struct {
	*sparse.Vector         // p by variable, then w by row
	vars           int     // the length of p
	moved, rows    []int32 // the nonzeros of p and of w, as of the last index
}

func newDirection(vars, rows int) *direction {
	return &direction{Vector: sparse.NewVector(vars + rows), vars: vars}
}

func (d *direction) p() []float64 { return d.Values()[:d.vars] }
func (d *direction) w() []float64 { return d.Values()[d.vars:] }

// index lists the nonzeros.
func (d *direction) index() {
	d.moved, d.rows = d.moved[:0], d.rows[:0]
	for _, k := range d.Pattern() {
		if int(k) < d.vars {
			d.moved = append(d.moved, k)
		} else {
			d.rows = append(d.rows, k-int32(d.vars))
		}
	}
}

// dropP sets p to zero.
func (d *direction) dropP() {
	for _, j := range d.moved {
		d.Set(int(j), 0)
	}
	d.moved = d.moved[:0]
}

// combine computes d = alpha·d + beta·e.
func (d *direction) combine(alpha, beta float64, e *direction) {
	values := d.Values()
	for _, k := range d.Pattern() {
		d.Set(int(k), alpha*values[k])
	}
	for _, k := range e.Pattern() {
		d.Set(int(k), values[k]+beta*e.AtVec(int(k)))
	}
	d.index()
}

// largest returns the greatest magnitude among the listed entries of x.
func largest(x []float64, list []int32) (size float64) {
	for _, k := range list {
		if v := x[k]; v > size {
			size = v
		} else if -v > size {
			size = -v
		}
	}
	return size
}

// sparseDot returns xᵀy over the listed entries.
func sparseDot(x, y []float64, list []int32) (sum float64) {
	for _, k := range list {
		sum += x[k] * y[k]
	}
	return sum
}

// normInf returns the greatest magnitude in x.
func normInf(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}

// forget opens all values of v to writing.
func forget(v *sparse.Vector) []float64 { return (*work.Vector)(v).Forget() }

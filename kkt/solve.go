package kkt

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

var errSolutionNotFinite = fmt.Errorf("kkt: the right-hand side or the solution: %w", sparse.ErrNotFinite)

// Solve overwrites (x, y), of lengths n and m, with the solution for that
// right-hand side. The entries of x at fixed variables are ignored, and come
// back zero. The answer is not refined. After an error x and y are unchanged.
func (s *System) Solve(x, y []float64) error {
	checkLength("x", len(x), s.n)
	checkLength("y", len(y), s.m)
	if !s.ready {
		return ErrNotFactorized
	}
	inner, first := (*work.Vector)(&s.inner).Forget(), len(s.layout.variables)
	for p, j := range s.layout.variables {
		inner[p] = x[j]
	}
	clear(inner[first+copy(inner[first:], y):])
	s.tail = work.Zeroed(s.tail, len(s.borders))
	for b, item := range s.borders {
		if s.isFreed(item) {
			s.tail[b] = x[item]
		} else if int(item) < s.n {
			inner[s.layout.slot[item]] = 0
		}
	}
	if err := s.solveInner(); err != nil {
		return err
	}
	inner = s.inner.Values()
	if _, largest := kernels.MaxAbs(inner); !fault.Finite(largest) {
		return errSolutionNotFinite
	}
	clear(x)
	for p, j := range s.layout.variables {
		x[j] = inner[p]
	}
	copy(y, inner[first:])
	for b, item := range s.borders {
		if s.isFreed(item) {
			x[item] = s.tail[b]
		} else if int(item) < s.n {
			x[item] = 0
		}
	}
	s.stats.Work += int64(s.n / 8)
	return nil
}

// SolveSparse is Solve for one vector of length n+m that holds x and then y. Its
// cost follows the nonzeros, and not n. After an error v is zero.
func (s *System) SolveSparse(v *sparse.Vector) error {
	checkLength("v", v.Len(), s.n+s.m)
	if !s.ready {
		v.Reset()
		return ErrNotFactorized
	}
	s.inner.Reset()
	s.tail = work.Zeroed(s.tail, len(s.borders))
	values, first := v.Values(), len(s.layout.variables)
	for _, i := range v.Pattern() {
		switch {
		case int(i) >= s.n:
			s.inner.Set(first+int(i)-s.n, values[i])
		case !s.free[i]:
		case s.layout.slot[i] != none:
			s.inner.Set(int(s.layout.slot[i]), values[i])
		default:
			s.tail[s.borderOf[i]] = values[i]
		}
	}
	v.Reset()
	if err := s.solveInner(); err != nil {
		return err
	}
	if !s.unload((*work.Vector)(v)) {
		v.Reset()
		return errSolutionNotFinite
	}
	return nil
}

// unload writes the solution to a zero vector and reports whether it is finite.
func (s *System) unload(v *work.Vector) bool {
	raw := (*work.Vector)(&s.inner)
	inner, values, list := raw.Values(), v.Values(), v.ListSpace()
	variables, count, poison := s.layout.variables, 0, 0.0
	put := func(i int32, x float64) {
		values[i], list[count] = x, i
		count += work.Bit(x != 0)
		poison += 0 * x
	}
	for b, item := range s.borders {
		if s.isFreed(item) {
			put(item, s.tail[b])
		} else if int(item) < s.n {
			inner[s.layout.slot[item]] = 0
		}
	}
	if raw.Form() == work.Dense {
		for p, j := range variables {
			put(j, inner[p])
		}
		for i, x := range inner[len(variables):][:s.m] {
			put(int32(s.n+i), x)
		}
	} else {
		for _, p := range raw.List() {
			if int(p) < len(variables) {
				put(variables[p], inner[p])
			} else if i := int(p) - len(variables); i < s.m {
				put(int32(s.n+i), inner[p])
			}
		}
	}
	v.SetList(list[:count])
	return poison == 0
}

func (s *System) solveInner() error {
	s.stats.Solves++
	if err := s.factors.Solve(&s.inner, s.tail); err != nil {
		return fmt.Errorf("kkt: %w", err)
	}
	s.chargeSolve((*work.Vector)(&s.inner).Count())
	return nil
}

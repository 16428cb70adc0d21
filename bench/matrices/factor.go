package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// engine is one library at work on one square matrix.
type engine interface {
	factorize() bool                 // from nothing: with the ordering or analysis
	solve(x, b []float64, times int) // without refinement
	fill() int                       // entries of L and U, with one diagonal
	close()
}

type library struct {
	name string
	open func(*sparse.Matrix) engine
}

// libraries starts with the two ways to call package lu. The peers follow.
var libraries = []library{
	{"lu", func(a *sparse.Matrix) engine { return &own{a: a, reuse: true} }},
	{"lu.New", func(a *sparse.Matrix) engine { return &own{a: a} }},
}

const firstPeer = 2

// own keeps its storage between factorizations if reuse is set, as LUSOL does.
type own struct {
	a     *sparse.Matrix
	reuse bool
	f     *lu.Factor
	v     sparse.Vector
}

func (e *own) factorize() bool {
	if e.reuse && e.f != nil {
		return e.f.Factorize(context.Background(), e.a, lu.Options{}) == nil
	}
	var err error
	e.f, err = lu.New(context.Background(), e.a, lu.Options{})
	return err == nil
}

func (e *own) solve(x, b []float64, times int) {
	if e.v.Len() != len(b) {
		e.v.Resize(len(b))
	}
	for range times {
		e.v.SetDense(b)
		e.f.Solve(&e.v)
	}
	copy(x, e.v.Values())
}

func (e *own) fill() int {
	l, u := e.f.Nonzeros()
	return l + u
}

func (e *own) close() {}

// wrongAnswer is the backward error above which a library's times do not count.
const wrongAnswer = 1e-9

// result has infinite times if the library failed.
type result struct{ factor, solve, fill, backwardError float64 }

func compareFactors(paths []string) error {
	t := table.New(os.Stdout, table.Column{Title: "matrix", Width: 24, Left: true}, table.Column{Title: "library", Left: true},
		table.Column{Title: "factorize µs"}, table.Column{Title: "solve µs"}, table.Column{Title: "fill", Width: 8}, table.Column{Title: "backward error"})
	var s summary
	for _, path := range paths {
		f, err := matrixmarket.ReadFile(path, matrixmarket.ReadOptions{})
		if err != nil {
			log.Print("skipped: ", table.Escape(err.Error()))
			continue
		}
		if rows, cols := f.Matrix.Dims(); rows != cols || rows < max(*smallest, 1) {
			continue
		}
		results := measure(f.Matrix)
		for k, r := range results {
			if err := t.Row(textio.Stem(path), libraries[k].name, fmt.Sprintf("%.0f", r.factor*1e6), fmt.Sprintf("%.1f", r.solve*1e6),
				fmt.Sprintf("%.0f", r.fill), fmt.Sprintf("%.0e", r.backwardError)); err != nil {
				return err
			}
		}
		if math.IsInf(results[0].factor, 0) {
			return fmt.Errorf("%s: package lu failed", path)
		}
		s.addResults(results)
	}
	s.print()
	return nil
}

// measure times each factorization together with its first solve, so that no
// library gains by putting work off until then.
func measure(a *sparse.Matrix) []result {
	b := residual.Consistent(a)
	x := make([]float64, len(b))
	results := make([]result, len(libraries))
	var right []*result
	var factorizations, solves []func(int)
	for k, l := range libraries {
		e := l.open(a)
		defer e.close()
		results[k] = result{math.Inf(1), math.Inf(1), math.NaN(), math.NaN()}
		if !e.factorize() {
			continue
		}
		e.solve(x, b, 1)
		if results[k].backwardError = residual.BackwardError(a, x, b); !(results[k].backwardError <= wrongAnswer) {
			continue
		}
		results[k].fill, right = float64(e.fill()), append(right, &results[k])
		solves = append(solves, func(times int) { e.solve(x, b, times) })
		factorizations = append(factorizations, func(times int) {
			for range times {
				e.factorize()
				e.solve(x, b, 1)
			}
		})
	}
	factor, solve := race(factorizations), race(solves)
	for k, r := range right {
		r.factor, r.solve = factor[k], solve[k]
	}
	return results
}

func (s *summary) addResults(results []result) {
	ours, fresh := results[0], results[1]
	fastest := result{factor: math.Inf(1), solve: math.Inf(1)}
	against := func(name string, peer result) {
		s.add("factorization, speed over "+name, peer.factor/ours.factor)
		s.add("factorization by lu.New, speed over "+name, peer.factor/fresh.factor)
		s.add("solve, speed over "+name, peer.solve/ours.solve)
	}
	for k, peer := range results[firstPeer:] {
		name := libraries[firstPeer+k].name
		against(name, peer)
		s.add("fill, relative to "+name, ours.fill/peer.fill)
		fastest.factor, fastest.solve = min(fastest.factor, peer.factor), min(fastest.solve, peer.solve)
	}
	against("the fastest peer", fastest)
}

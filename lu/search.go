package lu

import (
	"context"
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/elimination/balance"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/ordering/matching"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/sparse"
)

// search is the Markowitz method with its workspace.
type search struct {
	engine  markowitz.Factorizer
	scales  balance.Scales
	matcher matching.Matcher
	scaled  bool
	columns []sparse.Column // of R·A·C
	values  []float64       // theirs, if scaled
}

// searchBytes is about what the search needs for each entry of A before any fill.
const searchBytes = 64

// scaler names a way to scale.
type scaler uint8

const (
	mildly scaler = iota // first, since it alone keeps the backward error small in the norm of A
	byMatching
	byFit
	asGiven
)

// run eliminates a, scaled if it needs that. Rounding errors are relative to the entries
// in any scaling, so a pivot that passes the tolerance in one is real. If the rank is not
// full, the other scalings are therefore tried too, and the highest rank wins.
func (s *search) run(ctx context.Context, a *matrix, opts Options, orderOnly bool) (r *markowitz.Result, err error) {
	if opts.NoScaling || !s.scales.Bad(a) {
		s.scaled = false
		return s.eliminate(ctx, a, opts, orderOnly)
	}
	best, bestRank := asGiven, -1
	for way := mildly; way <= asGiven; way++ {
		if !s.scale(ctx, a, way, opts) {
			continue
		}
		switch r, err = s.eliminate(ctx, a, opts, orderOnly); {
		case errors.Is(err, sparse.ErrNotFinite):
		case err != nil || r.Rank == min(a.rows, a.cols):
			return r, err
		case r.Rank > bestRank:
			best, bestRank = way, r.Rank
		}
	}
	if best == asGiven {
		return r, err
	}
	s.scale(ctx, a, best, opts)
	return s.eliminate(ctx, a, opts, orderOnly)
}

// scale sets the scales, and reports whether that way applies to a.
func (s *search) scale(ctx context.Context, a *matrix, way scaler, opts Options) bool {
	symmetric := rules[opts.Pivoting].square && a.rows == a.cols
	switch s.scaled = way != asGiven; way {
	case byMatching:
		// A matching makes any triangle well conditioned, which would hide the numerical rank.
		if a.rows != a.cols || opts.Pivoting != Partial {
			return false
		}
		c := a.compressed()
		perfect, _ := s.matcher.Match(ctx, c.Start, c.Index, c.Value) // the elimination reports that ctx has ended
		return perfect && s.scales.FromMatching(&s.matcher)
	case mildly:
		s.scales.FindMild(a, symmetric)
	case byFit:
		s.scales.Find(a, symmetric)
	}
	return true
}

func (s *search) eliminate(ctx context.Context, a *matrix, opts Options, orderOnly bool) (*markowitz.Result, error) {
	entries := s.load(a)
	stop := memory.Check(searchBytes*int64(entries), opts.MemoryLimit)
	if stop == nil {
		stop = ctx.Err()
	}
	if stop != nil {
		return nil, stopped(stop)
	}
	engine := opts.engine(a.rows, a.cols)
	engine.OrderOnly, engine.KeepCorner = orderOnly, !orderOnly
	if opts.Progress != nil || opts.MemoryLimit > 0 || ctx.Done() != nil {
		engine.Poll = s.poller(ctx, opts, min(a.rows, a.cols))
	}
	r := s.engine.Factorize(a.rows, s.columns, engine)
	if r == nil {
		return nil, stopped(s.reason(ctx, opts.MemoryLimit))
	}
	if !finite(r) {
		return nil, fmt.Errorf("lu: the elimination overflows; scale the matrix or pivot more strictly: %w", sparse.ErrNotFinite)
	}
	return r, nil
}

func (s *search) poller(ctx context.Context, opts Options, total int) func(pivots int) bool {
	return func(pivots int) bool {
		if opts.Progress != nil {
			opts.Progress(pivots, total)
		}
		return s.reason(ctx, opts.MemoryLimit) == nil
	}
}

// reason returns why the search must stop, if it must. An array that grows doubles
// while the old one is still there, so the limit must hold three times the storage.
func (s *search) reason(ctx context.Context, limit int64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return memory.Check(3*s.engine.Bytes(), limit)
}

func stopped(reason error) error { return fmt.Errorf("lu: factorization stopped: %w", reason) }

// load sets the columns, and returns their number of entries.
func (s *search) load(a *matrix) (entries int) {
	s.columns = work.Sized(s.columns, a.cols)
	for j := range s.columns {
		s.columns[j] = a.Column(j)
		entries += len(s.columns[j].Index)
	}
	if !s.scaled {
		return entries
	}
	s.values = work.Sized(s.values, entries)
	free := s.values
	for j, c := range s.columns {
		s.columns[j].Value, free = free[:len(c.Index)], free[len(c.Index):]
		for k, i := range c.Index {
			s.columns[j].Value[k] = c.Value[k] * s.scales.Row[i] * s.scales.Col[j]
		}
	}
	return entries
}

func (s *search) trim() {
	s.engine.Trim()
	s.scales, s.matcher, s.columns, s.values = balance.Scales{}, matching.Matcher{}, nil, nil
}

func finite(r *markowitz.Result) bool {
	ok := !r.Overflow && fault.Finite(normInf(r.Diagonal))
	for _, e := range r.U {
		ok = ok && fault.Finite(e.Value)
	}
	for j := range r.Corner.Cols {
		ok = ok && fault.Finite(normInf(r.Corner.Col(j)))
	}
	return ok
}

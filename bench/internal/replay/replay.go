// Package replay runs scripts through package basis.
//
// A pivot is what an iteration of the dual simplex method asks of its factors:
// solve Bᵀρ = e_p, then Bα = a_q and Bτ = ρ, each with its list of nonzeros, and
// replace column p.
package replay

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/sparse"
)

// Player is a basis on its way through a script.
type Player struct {
	Basis *basis.Basis
	// MaxPivotError is the largest relative difference from the script's pivots.
	MaxPivotError float64

	script          *script.Script
	rho, alpha, tau *sparse.Vector
	tauNonzeros     int64
}

// NewPlayer factorizes the script's first basis.
func NewPlayer(s *script.Script, opts basis.Options) (*Player, error) {
	b, err := basis.New(s.First, opts)
	if err != nil {
		return nil, fmt.Errorf("first basis: %w", err)
	}
	return &Player{Basis: b, script: s, rho: sparse.NewVector(s.Rows), alpha: sparse.NewVector(s.Rows), tau: sparse.NewVector(s.Rows)}, nil
}

// Pivot makes pivot k, which must be the next one. It calls solved, unless that
// is nil, between the solves and the update.
func (p *Player) Pivot(k int, solved func(k int)) error {
	pivot, position := p.script.Pivots[k], p.script.Positions[k]
	column := p.script.Column(pivot.Enter)
	if err := p.Basis.SolveRow(p.rho, position); err != nil {
		return err
	}
	p.rho.Pattern()
	if err := p.Basis.SolveColumnAnd(p.alpha, column, p.tau, p.rho); err != nil {
		return err
	}
	p.alpha.Pattern()
	p.tauNonzeros += int64(len(p.tau.Pattern()))
	p.MaxPivotError = max(p.MaxPivotError, math.Abs(p.alpha.AtVec(position)/pivot.Alpha-1))
	if solved != nil {
		solved(k)
	}
	return p.Basis.Replace(position, column)
}

// play makes all the pivots.
func (p *Player) play(ctx context.Context, solved func(k int)) error {
	for k := range p.script.Pivots {
		if k%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := p.Pivot(k, solved); err != nil {
			return fmt.Errorf("pivot %d: %w", k, err)
		}
	}
	return nil
}

// Result is a finished replay.
type Result struct {
	// Player holds all the memory that the replay still needs.
	Player *Player
	// Time runs from creating the basis to the last update.
	Time          time.Duration
	Stats         basis.Stats
	MaxPivotError float64
	// Density is the mean density of τ.
	Density float64
	// MaxResidual is the largest backward error that Check found.
	MaxResidual float64
}

func (p *Player) result() Result {
	entries := float64(p.script.Rows) * float64(len(p.script.Pivots))
	return Result{Player: p, Stats: p.Basis.Stats(), MaxPivotError: p.MaxPivotError, Density: float64(p.tauNonzeros) / max(entries, 1)}
}

// Run times a replay on a new basis, so that nothing learned or allocated in one
// run helps the next.
func Run(ctx context.Context, s *script.Script, opts basis.Options) (Result, error) {
	runtime.GC() // earlier garbage is not this run's cost
	begin := time.Now()
	p, err := NewPlayer(s, opts)
	if err == nil {
		err = p.play(ctx, nil)
	}
	if err != nil {
		return Result{}, err
	}
	elapsed, r := time.Since(begin), p.result()
	r.Time = elapsed
	return r, nil
}

// PerPivot returns the microseconds that d gives each pivot, or 0 if there is
// none.
func PerPivot(d time.Duration, pivots int) float64 {
	if pivots == 0 {
		return 0
	}
	return float64(d) / float64(time.Microsecond) / float64(pivots)
}

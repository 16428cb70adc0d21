package frontal

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

var (
	// ErrDelays reports that delayed pivots have multiplied the planned work.
	ErrDelays = errors.New("too many delayed pivots")
	// ErrNoPivot reports a column that is zero when its last chance comes.
	ErrNoPivot = errors.New("a column has no pivot")
)

// Options control the numeric phase.
type Options struct {
	// Threshold is the least size of a pivot relative to the rest of its column.
	Threshold float64
	// Threads is the number of goroutines. The factors do not depend on it.
	Threads int
	// Progress, if set, is called from the caller's goroutine with the pivots so far.
	Progress func(pivots int)
	// Budget counts the storage.
	Budget *memory.Budget
}

// Factor holds P·A·Q = L·U. The zero value is ready for Analyze.
type Factor struct {
	// RowAt and ColumnAt give the position at each place.
	RowAt, ColumnAt []int32
	// Delays counts the times that a column was passed on to a later front.
	Delays int

	plan
	panels []panel // by front
	// The places of the rows of L and the columns of U beyond each panel's pivots.
	rowPlaces, colPlaces []int32
	widest               int // of those lists

	threads int
	parts   []part
	run     run
}

// panel holds the pivots of one front.
type panel struct {
	// lower is (pivots+rest)×pivots. Its top holds both triangles of the pivots, and
	// the rest is L. upper is rest×pivots, and holds the transpose of U.
	lower, upper []float64
	pivots, rest int32
	first        int32 // the place of the first pivot
	places       int   // where its lists start in rowPlaces and colPlaces
	// summed lists the positions of the fully summed rows, the pivots first and then
	// the delayed ones, and after those the columns likewise.
	summed []int32
	block  []float64 // the rest×rest contribution block, until the parent takes it
}

func (p *panel) rows() []int32    { return p.summed[:len(p.summed)/2] }
func (p *panel) columns() []int32 { return p.summed[len(p.summed)/2:] }
func (p *panel) delayed() int     { return len(p.summed)/2 - int(p.pivots) }

// run is the state of one factorization, which its goroutines share.
type run struct {
	Options
	ctx          context.Context
	values       []float64
	work, pivots atomic.Int64
	next         atomic.Int32 // the last part that a goroutine has taken
	failure      atomic.Pointer[error]
	poll         func() error // for the caller's goroutine; made once
}

const (
	// A factorization gives up at delayFactor times the planned work plus delayAllowance.
	delayFactor, delayAllowance = 4, 1 << 18
	// pollWork is the work between looks at the context: about a millisecond.
	pollWork = 1 << 20
)

// Factorize factorizes the matrix whose entries have these values. It allocates
// nothing once warm, on one thread. After an error f holds no factors.
func (f *Factor) Factorize(ctx context.Context, values []float64, opts Options) error {
	r := &f.run
	r.Options, r.ctx, r.values = opts, ctx, values
	defer func() { r.Options, r.ctx, r.values = Options{}, nil, nil }()
	r.work.Store(0)
	r.pivots.Store(0)
	r.failure.Store(nil)
	if r.poll == nil {
		r.poll = func() error { return f.poll(true) }
	}
	if threads := max(opts.Threads, 1); threads != f.threads {
		f.divide(threads)
	}
	if err := opts.Budget.Take(memory.For[panel](len(f.fronts)) + memory.For[int32](2*len(f.border)+4*f.n)); err != nil {
		return err
	}
	f.panels = work.Sized(f.panels, len(f.fronts))
	for k := range f.parts {
		if err := f.parts[k].reset(opts.Budget); err != nil {
			return err
		}
	}
	if len(f.parts) > 1 {
		if err := f.eliminateSubtrees(); err != nil {
			return err
		}
	}
	if err := f.eliminatePart(0, denselu.Front{Threshold: opts.Threshold, Threads: f.threads, Poll: r.poll}); err != nil {
		return err
	}
	f.number()
	return nil
}

func (f *Factor) eliminateSubtrees() error {
	r := &f.run
	r.next.Store(0)
	worker := func(poll func() error) {
		for k := r.next.Add(1); int(k) < len(f.parts); k = r.next.Add(1) {
			if err := f.eliminatePart(k, denselu.Front{Threshold: r.Threshold, Poll: poll}); err != nil {
				r.failure.CompareAndSwap(nil, &err)
				return
			}
		}
	}
	var group sync.WaitGroup
	for range min(f.threads, len(f.parts)-1) - 1 {
		group.Go(func() { worker(func() error { return f.poll(false) }) })
	}
	worker(r.poll)
	group.Wait()
	return f.poll(true)
}

func (f *Factor) eliminatePart(number int32, dense denselu.Front) error {
	p := &f.parts[number]
	for s := p.first; s < p.end; s++ {
		if f.fronts[s].part != number {
			continue
		}
		if err := f.eliminate(s, p, &dense); err != nil {
			return err
		}
		if p.unreported >= pollWork {
			if err := f.report(p, dense.Poll); err != nil {
				return err
			}
		}
	}
	return f.report(p, dense.Poll)
}

// report adds a part's work to the total, and polls.
func (f *Factor) report(p *part, poll func() error) error {
	f.run.work.Add(p.unreported)
	f.run.pivots.Add(int64(p.pivots))
	p.unreported, p.pivots = 0, 0
	return poll()
}

// poll returns the reason to stop, if there is one. The work only rises, so whether
// it passes its limit does not depend on the order in which parts run.
func (f *Factor) poll(isCaller bool) error {
	r := &f.run
	if isCaller && r.Progress != nil {
		r.Progress(int(r.pivots.Load()))
	}
	if err := r.failure.Load(); err != nil {
		return *err
	}
	if r.work.Load() > delayFactor*f.work+delayAllowance {
		return ErrDelays
	}
	return r.ctx.Err()
}

// number gives the pivots their places, and lists those of each panel's rest.
func (f *Factor) number() {
	f.RowAt, f.ColumnAt = work.Sized(f.RowAt, f.n)[:0], work.Sized(f.ColumnAt, f.n)[:0]
	total := 0
	f.Delays, f.widest = 0, 0
	for s := range f.panels {
		p := &f.panels[s]
		p.first, p.places, p.block = int32(len(f.RowAt)), total, nil
		f.RowAt, f.ColumnAt = append(f.RowAt, p.rows()[:p.pivots]...), append(f.ColumnAt, p.columns()[:p.pivots]...)
		total, f.widest, f.Delays = total+int(p.rest), max(f.widest, int(p.rest+p.pivots)), f.Delays+p.delayed()
	}
	f.rowPlaces = f.listPlaces(f.rowPlaces, total, f.RowAt, (*panel).rows)
	f.colPlaces = f.listPlaces(f.colPlaces, total, f.ColumnAt, (*panel).columns)
}

func (f *Factor) listPlaces(list []int32, total int, positionAt []int32, summed func(*panel) []int32) []int32 {
	top := &f.parts[0]
	top.mapped = work.Sized(top.mapped, f.n)
	placeOf := top.mapped
	for place, q := range positionAt {
		placeOf[q] = int32(place)
	}
	list = memory.Sized(list, total)
	for s := range f.panels {
		p, border := &f.panels[s], f.fronts[s].of(f.border)
		places := list[p.places:][:p.rest]
		if delayed := len(places) - len(border); delayed > 0 {
			for t, q := range summed(p)[p.pivots:] {
				places[t] = placeOf[q]
			}
			places = places[delayed:]
		}
		for t, q := range border {
			places[t] = placeOf[q]
		}
	}
	return list
}

// Trim releases the storage that only Factorize uses.
func (f *Factor) Trim() {
	for k := range f.parts {
		p := &f.parts[k]
		p.stack, p.swaps, p.mapped, p.spare = stack{}, nil, nil, nil
	}
}

// Bytes returns the storage held.
func (f *Factor) Bytes() int64 {
	bytes := memory.Of(f.RowAt, f.ColumnAt, f.border, f.inParent, f.rowPlaces, f.colPlaces) +
		memory.Of(f.fronts) + memory.Of(f.entries) + memory.Of(f.panels)
	for k := range f.parts {
		p := &f.parts[k]
		bytes += p.lower.Bytes() + p.upper.Bytes() + p.lists.Bytes() + memory.Of(p.stack.data, p.spare) + memory.Of(p.swaps, p.mapped)
	}
	return bytes
}

package presolve

import (
	"math"

	"github.com/blocklu/blocklu/internal/work/certify"
)

// entry is an entry of A, listed by its row and by its column. One that is removed
// gets the value zero, and leaves those lists when they are next read.
type entry struct {
	row, col int32
	value    float64
}

// line is what rows and columns have in common.
type line struct {
	// Its list of entries is start to start+length of a pool, with room for more.
	// count of them have not been removed.
	start, length, room, count int32
	lower, upper               float64
}

func (l *line) isEquation() bool { return l.lower == l.upper }

// bound returns the upper bound if direction is positive, else the lower.
func (l *line) bound(direction float64) float64 {
	if direction > 0 {
		return l.upper
	}
	return l.lower
}

func (l *line) setBound(direction, v float64) {
	if direction > 0 {
		l.upper = v
	} else {
		l.lower = v
	}
}

type row struct {
	line
	activity
	shifted      float64 // the largest amount by which the bounds have been moved
	gone, queued bool
}

type column struct {
	line
	cost         float64
	gone, queued bool
}

// presolver is a problem that is being reduced.
type presolver struct {
	rules        Rules
	rows         []row
	cols         []column
	offset       float64
	entries      []entry
	givenEntries int32 // how many of them were there from the start
	// The pools of the lists, which hold indices of entries.
	rowPool, columnPool             []int32
	liveRows, liveCols, liveEntries int

	rowQueue, columnQueue []int32 // those that have changed
	maxFill               int     // the entries that one substitution may add
	budget                int     // of entries that substitutions may still look at
	scratch               []float64
	history
}

// loadRows begins a presolver with the bounds, counts and activities of the rows.
func loadRows(given *certify.Problem, rules Rules) *presolver {
	m, n := given.Dims()
	count := len(given.A.Index)
	p := &presolver{
		rules: rules, rows: make([]row, m), offset: given.Sign * given.Offset,
		liveRows: m, liveCols: n, liveEntries: count, givenEntries: int32(count), budget: 40*count + 10000,
	}
	for j := range n {
		c, entries := givenColumn(given, j), given.A.Column(j)
		for k, i := range entries.Index {
			p.rows[i].count++
			p.rows[i].account(entries.Value[k], &c, 1)
		}
	}
	start := int32(0)
	for i := range p.rows {
		r := &p.rows[i]
		r.lower, r.upper = given.RowBounds(i)
		r.start, r.room, start = start, r.count, start+r.count
	}
	return p
}

func givenColumn(given *certify.Problem, j int) column {
	lower, upper := given.Bounds(j)
	start, length := given.A.Start[j], given.A.Start[j+1]-given.A.Start[j]
	return column{line: line{start, length, length, length, lower, upper}, cost: given.Sign * given.Cost[j]}
}

// loadColumns completes what loadRows has begun.
func (p *presolver) loadColumns(given *certify.Problem) {
	a, count := &given.A, p.liveEntries
	p.cols, p.entries = make([]column, p.liveCols), make([]entry, count, count+count/8)
	p.rowPool, p.columnPool = make([]int32, count, count+count/2), make([]int32, count, count+count/2)
	for j := range p.cols {
		p.cols[j] = givenColumn(given, j)
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			r := &p.rows[a.Index[k]]
			p.entries[k], p.columnPool[k], p.rowPool[r.start+r.length] = entry{a.Index[k], int32(j), a.Value[k]}, k, k
			r.length++
		}
	}
}

// row returns the entries of row i. The list is valid until the row is next read or
// gains an entry; removing entries leaves it alone.
func (p *presolver) row(i int32) []int32 { return p.list(&p.rows[i].line, p.rowPool) }

// column is row for a column.
func (p *presolver) column(j int32) []int32 { return p.list(&p.cols[j].line, p.columnPool) }

func (p *presolver) list(l *line, pool []int32) []int32 {
	if l.length != l.count {
		p.compact(l, pool)
	}
	return pool[l.start : l.start+l.length]
}

func (p *presolver) compact(l *line, pool []int32) {
	list, kept := pool[l.start:l.start+l.length], int32(0)
	for _, k := range list {
		if list[kept] = k; p.entries[k].value != 0 {
			kept++
		}
	}
	l.length = kept
}

// find returns the entry in row i and column j, or −1.
func (p *presolver) find(i, j int32) int32 {
	l, pool := &p.rows[i].line, p.rowPool
	if c := &p.cols[j].line; c.length < l.length {
		l, pool = c, p.columnPool
	}
	p.budget -= int(l.length)
	for _, k := range pool[l.start : l.start+l.length] {
		if e := &p.entries[k]; e.row == i && e.col == j && e.value != 0 {
			return k
		}
	}
	return -1
}

// push appends entry k to a list, which moves to the end of its pool when full.
func push(l *line, pool []int32, k int32) []int32 {
	if l.length == l.room {
		old := pool[l.start : l.start+l.length]
		l.start, l.room = int32(len(pool)), 2*l.length+2
		pool = append(append(pool, old...), make([]int32, l.room-l.length)...)
	}
	pool[l.start+l.length] = k
	l.length++
	l.count++
	return pool
}

// cancelled is the fraction of its terms below which a new entry or cost is zero.
const cancelled = 1e-13

// sum returns a + b, or zero if they cancel.
func sum(a, b float64) float64 {
	if s := a + b; math.Abs(s) > cancelled*math.Abs(a) || !finite(s) {
		return s
	}
	return 0
}

// add adds v to the entry in row i and column j.
func (p *presolver) add(i, j int32, v float64) {
	r, c, k := &p.rows[i], &p.cols[j], p.find(i, j)
	switch {
	case v == 0:
	case k < 0:
		k, p.entries = int32(len(p.entries)), append(p.entries, entry{i, j, v})
		p.rowPool, p.columnPool = push(&r.line, p.rowPool, k), push(&c.line, p.columnPool, k)
		p.liveEntries++
		r.account(v, c, 1)
	case sum(p.entries[k].value, v) == 0:
		p.remove(k)
	default:
		e := &p.entries[k]
		r.account(e.value, c, -1)
		e.value += v
		r.account(e.value, c, 1)
	}
}

// remove takes out entry k.
func (p *presolver) remove(k int32) {
	e := &p.entries[k]
	r, c := &p.rows[e.row], &p.cols[e.col]
	r.count--
	c.count--
	p.liveEntries--
	if !r.gone {
		r.account(e.value, c, -1)
		p.touchRow(e.row)
	}
	if e.value = 0; c.count <= shortColumn {
		p.touchColumn(e.col)
	}
}

// A column of up to shortColumn entries is looked at whenever it loses one. Longer
// ones wait for the next sweep.
const shortColumn = 1

func (p *presolver) touchRow(i int32) {
	if r := &p.rows[i]; !r.queued && !r.gone {
		r.queued, p.rowQueue = true, append(p.rowQueue, i)
	}
}

func (p *presolver) touchColumn(j int32) {
	if c := &p.cols[j]; !c.queued && !c.gone {
		c.queued, p.columnQueue = true, append(p.columnQueue, j)
	}
}

// dropRow takes out row i. Unless a step says otherwise, it comes back basic.
func (p *presolver) dropRow(i int32) {
	p.rows[i].gone = true
	p.liveRows--
	for _, k := range p.row(i) {
		p.remove(k)
	}
}

func (p *presolver) dropColumn(j int32) {
	p.cols[j].gone = true
	p.liveCols--
	for _, k := range p.column(j) {
		p.remove(k)
	}
}

func (p *presolver) setBounds(j int32, lower, upper float64) {
	c := &p.cols[j]
	before := *c
	c.lower, c.upper = lower, upper
	for _, k := range p.column(j) {
		e := &p.entries[k]
		p.rows[e.row].account(e.value, &before, -1)
		p.rows[e.row].account(e.value, c, 1)
		p.touchRow(e.row)
	}
	p.touchColumn(j)
}

// shift subtracts down from the lower bound of the row and up from the upper, and
// takes what is left of a cancellation for zero.
func (r *row) shift(down, up float64) {
	const lastBits = 1e-14
	for _, amount := range [2]float64{down, up} {
		if size := math.Abs(amount); size > r.shifted && size < far {
			r.shifted = size
		}
	}
	if r.lower -= down; math.Abs(r.lower) <= lastBits*r.shifted {
		r.lower = 0
	}
	if r.upper -= up; math.Abs(r.upper) <= lastBits*r.shifted {
		r.upper = 0
	}
}

package mps

import (
	"bytes"
	"math"
	"slices"

	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// Results of lookUpRow that are no constraint.
const (
	objectiveRow = -1
	droppedRow   = -2
	unknownRow   = -3
)

type row struct {
	rhs, width       float64
	kind             byte // 'E', 'L' or 'G'
	hasRHS, hasWidth bool
}

func (p *parser) rowLine() error {
	if p.isWeightedObjective() {
		return p.in.Errorf("row %s has a priority, a weight and tolerances, as in Gurobi's multi-objective MPS: only one objective is supported, so combine them or keep one", textio.Quote(p.fields[1]))
	}
	if !p.split(&rowLayout) {
		return p.malformed("type row")
	}
	code, name := p.record.code, p.record.lead
	kind := code[0] &^ 0x20
	own, other := &p.rowNames, &p.freeNames
	if kind == 'N' {
		own, other = other, own
	}
	_, clashes := other.Find(name)
	switch k, isNew := own.Add(name); {
	case clashes || !isNew:
		return p.in.Errorf("row %s is declared twice", textio.Quote(name))
	case len(code) > 1 || kind != 'N' && kind != 'E' && kind != 'L' && kind != 'G':
		return p.in.Errorf("row type %s is not N, E, L or G", textio.Quote(code))
	case kind != 'N':
		draft.Push(&p.rows, row{kind: kind})
	case !p.hasObjective && (p.wantedN == "" || p.wantedN == string(name)):
		p.objective, p.hasObjective, p.problem.ObjectiveName = k, true, textio.String(name)
	default:
		p.warn("N row %s is not the objective and is ignored", name)
	}
	return p.in.CheckDimension(int64(len(p.rows)+max(0, p.freeNames.Len()-1)), "rows") // the objective is free
}

// isWeightedObjective recognises "N name priority weight tolerance tolerance".
func (p *parser) isWeightedObjective() bool {
	notNumber := func(field []byte) bool { _, ok := textio.ParseFloat(field); return !ok }
	return len(p.fields) == 6 && bytes.EqualFold(p.fields[0], []byte("N")) && !slices.ContainsFunc(p.fields[2:], notNumber)
}

// lookUpRow returns the index of a constraint, objectiveRow, droppedRow or unknownRow.
func (p *parser) lookUpRow(name []byte) int32 {
	if i, ok := p.rowNames.Find(name); ok {
		return i
	}
	switch k, ok := p.freeNames.Find(name); {
	case !ok:
		return unknownRow
	case p.hasObjective && k == p.objective:
		return objectiveRow
	}
	return droppedRow
}

// findRow is lookUpRow, but drops an unknown row with a warning.
func (p *parser) findRow(name []byte) int32 {
	i := p.lookUpRow(name)
	if i == unknownRow {
		p.evidence.oddities++
		p.warn("row %s is not in ROWS; its entry is ignored", name)
		return droppedRow
	}
	return i
}

// set follows the named sets of right-hand sides, ranges or bounds.
type set struct {
	first   string
	skipped bool // the latest named line belonged to another set
}

// inFirstSet reports whether the record belongs to the section's first set. A
// line without a set name continues the set before it.
func (p *parser) inFirstSet() bool {
	s, name := &p.sets[p.section], p.record.lead
	if len(name) > 0 {
		if s.first == "" {
			s.first = string(name)
		}
		s.skipped = s.first != string(name)
	}
	if s.skipped && len(name) > 0 {
		p.warn([...]string{rhs: "RHS", ranges: "RANGES", bounds: "BOUNDS"}[p.section]+" set %s is ignored: only the first is read", name)
	}
	return !s.skipped
}

// sideLine reads a line of RHS or RANGES.
func (p *parser) sideLine() error {
	if !p.split(&entryLayout) {
		return p.malformed("[set] row value [row value]")
	}
	if !p.inFirstSet() {
		return nil
	}
	for _, e := range p.record.entries {
		switch i := p.findRow(e.name); {
		case math.IsNaN(e.value):
			return p.in.NumberError(e.text)
		case i == droppedRow:
		case p.section == ranges:
			p.setRange(i, e)
		default:
			if err := p.setRHS(i, e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) setRHS(i int32, e entry) error {
	given := &p.hasOffset
	if i == objectiveRow {
		if !fault.Finite(e.value) {
			return p.in.NumberError(e.text)
		}
		p.problem.Offset = 0 - e.value // never −0
	} else {
		r := &p.rows[i]
		r.rhs, given = widen(e.value), &r.hasRHS
		if math.IsInf(r.rhs, 1) && r.kind != 'L' || math.IsInf(r.rhs, -1) && r.kind != 'G' {
			return p.in.Errorf("no point can meet the right-hand side %s of %c row %s: %w", textio.Quote(e.text), r.kind, textio.Quote(e.name), fault.ErrNotFinite)
		}
	}
	if *given {
		p.warn("row %s has several right-hand sides; the last is used", e.name)
	}
	*given = true
	return nil
}

func (p *parser) setRange(i int32, e entry) {
	if i == objectiveRow {
		p.warn("the range on the objective row %s is ignored", e.name)
		return
	}
	r := &p.rows[i]
	if r.hasWidth {
		p.warn("row %s has several ranges; the last is used", e.name)
	}
	r.width, r.hasWidth = widen(e.value), true
}

// widen turns the large numbers that stand for an infinity into one.
func widen(v float64) float64 {
	if math.Abs(v) >= model.Infinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

func (r row) bounds() (lower, upper float64) {
	width := math.Abs(r.width)
	if !r.hasWidth && r.kind != 'E' {
		width = math.Inf(1)
	}
	below := r.kind == 'L' || r.kind == 'E' && r.width < 0
	switch {
	case below && math.IsInf(width, 1):
		return -width, r.rhs
	case below:
		return widen(r.rhs - width), r.rhs
	case math.IsInf(width, 1):
		return r.rhs, width
	}
	return r.rhs, widen(r.rhs + width)
}

func (p *parser) finishRows() {
	lower, upper := make([]float64, len(p.rows)), make([]float64, len(p.rows))
	for i, r := range p.rows {
		lower[i], upper[i] = r.bounds()
	}
	p.problem.RowLower, p.problem.RowUpper = lower, upper
	p.problem.RowNames, p.rowNames = p.rowNames.Strings(), draft.Names{}
}

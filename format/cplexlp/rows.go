package cplexlp

import (
	"math"
	"strconv"

	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// side is what one side of a relation holds, apart from the entries that it gave A.
type side struct {
	constant   float64
	hasColumns bool
}

// side reads a sum of terms, and adds their entries, times sign, to the current row.
// Nothing marks the end of a constraint, so its last side ends with its line. If
// mayGoOn is set, that is so only until a column has been seen.
func (p *parser) side(sign float64, isLast, mayGoOn bool) (s side, err error) {
	for first := true; first || p.kind.isSign(); first = false {
		withinLine := isLast && !(mayGoOn && s.hasColumns)
		if !first && withinLine && p.startsLine {
			break
		}
		switch t, err := p.term(withinLine); {
		case err != nil:
			return s, err
		case t.second != noColumn || p.kind == openBracket:
			return s, p.in.Errorf("the constraint is quadratic: only the objective may be")
		case t.first == noColumn:
			s.constant += t.coefficient
		default:
			s.hasColumns = true
			draft.Push(&p.entries.Index, t.first)
			draft.Push(&p.entries.Value, sign*t.coefficient)
		}
	}
	return s, nil
}

// relation reads <=, >= or =.
func (p *parser) relation() (kind, error) {
	k := p.kind
	if !k.isRelation() {
		return k, p.unexpected("a sign, <=, >= or =")
	}
	p.next()
	return k, nil
}

func (k kind) reversed() kind {
	switch k {
	case atMost:
		return atLeast
	case atLeast:
		return atMost
	}
	return k
}

// restrict applies "x relation v" to the bounds of x.
func restrict(r *model.Range, relation kind, v float64) {
	if math.Abs(v) >= model.Infinity {
		v = math.Copysign(math.Inf(1), v)
	}
	if relation != atMost {
		r.Lower = v + 0 // never −0
	}
	if relation != atLeast {
		r.Upper = v + 0
	}
}

func canBeMet(r model.Range) bool { return r.Lower < math.Inf(1) && r.Upper > math.Inf(-1) }

// constraint reads "[label:] sum relation sum", or "number relation sum relation number".
func (p *parser) constraint() error {
	name, line := int32(-1), p.in.LineNumber()
	if p.kind == label {
		var isNew bool
		if name, isNew = p.labels.Add(p.text); !isNew {
			return p.in.Errorf("row %s is declared twice", textio.Quote(p.text))
		}
		p.next()
	} else if !p.startsLine && len(p.rowLabel) > 0 {
		return p.unexpected("the end of the line")
	}
	limits, err := p.relations()
	if err != nil {
		return err
	}
	if !canBeMet(limits) {
		return p.in.ErrorfAt(line, "no point can meet the right-hand side of the constraint: %w", fault.ErrNotFinite)
	}
	q := p.problem
	draft.Push(&q.RowLower, limits.Lower)
	draft.Push(&q.RowUpper, limits.Upper)
	draft.Push(&p.rowLabel, name)
	draft.Push(&p.rowStart, int32(len(p.entries.Index)))
	return p.in.CheckDimension(int64(len(p.rowLabel)), "rows")
}

// relations reads the sides of a constraint, and returns the bounds of its row.
func (p *parser) relations() (limits model.Range, err error) {
	limits = model.Unrestricted()
	var left side
	if !p.kind.isRelation() { // an empty row may have nothing on the left
		if left, err = p.side(1, false, false); err != nil {
			return limits, err
		}
	}
	relation, err := p.relation()
	if err != nil {
		return limits, err
	}
	sign := 1.0
	if left.hasColumns {
		sign = -1
	}
	right, err := p.side(sign, true, !left.hasColumns)
	if err != nil {
		return limits, err
	}
	if left.hasColumns || !right.hasColumns {
		restrict(&limits, relation, right.constant-left.constant)
		return limits, nil
	}
	restrict(&limits, relation.reversed(), left.constant-right.constant)
	if !p.kind.isRelation() {
		return limits, nil
	}
	if p.kind != relation || relation == equal {
		return limits, p.in.Errorf("the two relations of a range must both be <=, or both >=")
	}
	p.next()
	sign = p.signs()
	v, err := p.value()
	restrict(&limits, relation, sign*v-right.constant)
	return limits, err
}

// nameRows names a row without a label R and its index, with as many underscores
// after that as make the name distinct.
func (p *parser) nameRows() {
	if len(p.rowLabel) == 0 {
		return
	}
	labels, names := p.labels.Strings(), make([]string, len(p.rowLabel))
	for i, k := range p.rowLabel {
		if k >= 0 {
			names[i] = labels[k]
			continue
		}
		for names[i] = "R" + strconv.Itoa(i); ; names[i] += "_" {
			if _, taken := p.labels.Find([]byte(names[i])); !taken && names[i] != p.problem.ObjectiveName {
				break
			}
		}
	}
	p.problem.RowNames = names
}

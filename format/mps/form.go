package mps

import (
	"math"
	"slices"
	"strconv"

	"github.com/blocklu/blocklu/format/internal/draft"
)

// form is one of the two ways to take a line apart. They differ only where a
// name has a blank, or where the fixed form has text that it does not read.
type form uint8

const (
	undecided form = iota
	fixedForm      // by columns
	freeForm       // at blanks
)

// evidence is what the lines so far say about the form of the file.
type evidence struct {
	chosen   form // for the lines that read differently in the two forms
	notFixed int  // lines that leave the fixed columns
	notFree  int  // lines that can be read only by them
	oddities int  // references to rows and columns that do not exist, and repeated entries

	leftAt, blankAt int // the first line that left the columns, and the first with a blank in a name
}

// isFree reports whether the file has shown itself to be free.
func (e *evidence) isFree() bool { return e.notFixed > 0 && e.notFree == 0 && e.chosen != fixedForm }

// layout is how one kind of line is read in each form.
type layout struct {
	fixed, free func(*parser) bool
	first       int // the field of the card in which a complete line starts
}

var (
	rowLayout   = layout{(*parser).fixedRow, (*parser).freeRow, 0}
	entryLayout = layout{(*parser).fixedEntries, (*parser).freeEntries, 1}
	boundLayout = layout{(*parser).fixedBound, (*parser).freeBound, 0}
)

// split takes the current data line apart into p.record, and reports whether it
// fits either form.
func (p *parser) split(l *layout) bool {
	e := &p.evidence
	isFree := l.free(p)
	if isFree && p.freeWillDo(l.first) {
		return true
	}
	p.record, p.other = p.other, p.record // other is now the free reading
	switch isFixed := p.card.cut(p.in.Line(), func() bool { return l.fixed(p) }); {
	case !isFixed:
		if e.notFixed++; e.leftAt == 0 {
			e.leftAt = p.in.LineNumber()
		}
		p.record, p.other = p.other, p.record
		return isFree
	case !isFree:
		e.notFree++
	case p.record.equal(&p.other):
	case p.choose() == freeForm:
		p.record, p.other = p.other, p.record
	}
	if e.blankAt == 0 && p.record.hasBlankInName() {
		e.blankAt = p.in.LineNumber()
	}
	return true
}

// freeWillDo reports whether a free reading of the line needs no second opinion.
// That is so if the file has shown itself to be free, or if the line's fields lie
// one in each field of the card, from first on, so that both forms read it alike.
func (p *parser) freeWillDo(first int) bool {
	if p.evidence.isFree() {
		return true
	}
	if len(p.fields) > len(fixedColumns)-first {
		return false
	}
	for k, field := range p.fields {
		if at, span := p.in.Offset(field), &fixedColumns[first+k]; at < span[0] || at+len(field) > span[1] {
			return false
		}
	}
	return true
}

// choose returns the form for a line that reads differently in the two. At the
// first such line it reads the rest of the file both ways, and takes the form
// with which less is wrong.
func (p *parser) choose() form {
	e := &p.evidence
	if e.chosen != undecided {
		return e.chosen
	}
	asFixed, asFree := p.faults(fixedForm), p.faults(freeForm)
	if e.chosen = freeForm; asFixed < asFree {
		e.chosen = fixedForm
	} else if asFixed == asFree {
		p.warn("the file fits both free and fixed MPS, which differ on the line %s; it is read as free, so no name has a blank", trim(p.in.Line()))
	}
	return e.chosen
}

// faults counts what speaks against a form, in a copy of the parser that reads
// from the current line to the end. A line that does not fit the form weighs
// more than any number of oddities.
func (p *parser) faults(f form) int64 {
	trial := *p
	problem := *p.problem
	trial.in, trial.problem, trial.evidence.chosen = p.in.Fork(), &problem, f
	trial.rowNames, trial.columnNames = p.rowNames.Clone(), p.columnNames.Clone()
	trial.freeNames, trial.rows = p.freeNames.Clone(), slices.Clone(p.rows)
	trial.columns, trial.currentName = slices.Clone(p.columns), slices.Clone(p.currentName)
	problem.Cost, problem.Lower, problem.Upper = slices.Clone(problem.Cost), slices.Clone(problem.Lower), slices.Clone(problem.Upper)
	trial.entries, trial.warnings, trial.quadratic = p.entries.Last(), draft.Warnings{}, make([]quadraticPart, 1)
	trial.fields, trial.record, trial.other = nil, record{}, record{}
	if trial.parse() != nil {
		return math.MaxInt64
	}
	misfits := trial.evidence.notFixed
	if f == freeForm {
		misfits = trial.evidence.notFree
	}
	return int64(misfits)<<32 + int64(trial.evidence.oddities)
}

// warnOfMixedForms reports a blank in a name of a file that is not fixed
// throughout. It may be two fields of a free line that lacks another.
func (p *parser) warnOfMixedForms() {
	if e := p.evidence; e.blankAt > 0 && e.leftAt > 0 {
		p.warnAt(e.blankAt, "a name here is read with a blank, as in fixed MPS, although line "+strconv.Itoa(e.leftAt)+" leaves the fixed columns")
	}
}

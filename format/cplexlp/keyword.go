package cplexlp

import (
	"bytes"
	"strings"

	"github.com/blocklu/blocklu/internal/textio"
)

type section uint8

const (
	noSection section = iota
	minimize
	maximize
	constraints
	moreConstraints // lazy constraints and user cuts
	bounds
	generals
	binaries
	semicontinuous
	unsupported
	end
)

func (s section) isObjective() bool { return s == minimize || s == maximize }
func (s section) isList() bool      { return s == generals || s == binaries || s == semicontinuous }

// keywords open the sections. One that another starts with comes after it.
var keywords = []struct {
	text    string
	section section
}{
	{"minimize", minimize}, {"minimise", minimize}, {"minimum", minimize}, {"min", minimize},
	{"maximize", maximize}, {"maximise", maximize}, {"maximum", maximize}, {"max", maximize},
	{"subject to", constraints}, {"such that", constraints}, {"s.t.", constraints}, {"st.", constraints}, {"st", constraints},
	{"lazy constraints", moreConstraints}, {"user cuts", moreConstraints},
	{"bounds", bounds}, {"bound", bounds},
	{"general constraints", unsupported}, {"pwlobj", unsupported}, {"pwl", unsupported}, {"sos", unsupported},
	{"generals", generals}, {"general", generals}, {"gen", generals}, {"integers", generals}, {"integer", generals}, {"int", generals},
	{"binaries", binaries}, {"binary", binaries}, {"bin", binaries},
	{"semi-continuous", semicontinuous}, {"semis", semicontinuous}, {"semi", semicontinuous},
	{"end", end},
}

// cutKeyword returns the section that a line opens, and what follows the keyword.
func cutKeyword(line []byte) (section, []byte) {
	line = skipBlanks(line)
	for _, k := range keywords {
		if len(line) == 0 || line[0]|0x20 != k.text[0] {
			continue
		}
		rest, matches := line, true
		for part := range strings.SplitSeq(k.text, " ") {
			rest = skipBlanks(rest)
			if matches = matches && len(rest) >= len(part) && equalFold(rest[:len(part)], part); matches {
				rest = rest[len(part):]
				matches = len(rest) == 0 || !inName[rest[0]] && rest[0] != '['
			}
		}
		if matches {
			return k.section, skipBlanks(rest)
		}
	}
	return noSection, nil
}

// header returns the section that the current token opens, and the rest of its
// line. A name may equal a keyword, so a keyword counts only at the start of a line,
// and only where it cannot be the name that the line is about.
func (p *parser) header() (section, []byte) {
	if !p.startsLine || p.kind != word && p.kind != label {
		return noSection, nil
	}
	s, rest := cutKeyword(p.in.Line())
	if s == noSection || s.isObjective() != (p.section == noSection) || s == constraints && !p.section.isObjective() {
		return noSection, nil
	}
	rest, hasColon := bytes.CutPrefix(rest, []byte(":"))
	_, isColumn := p.columnNames.Find(p.text)
	switch isIndented := p.in.Offset(p.text) > p.headerIndent; {
	case s.isObjective():
	case isIndented && (isColumn && p.section.isList() || hasColon && p.kind == label):
		return noSection, nil
	case atLineEnd(rest):
	case s == constraints && (p.hasTerms || !equalFold(p.text, "st")):
	case hasColon:
		return noSection, nil
	default:
		first, _ := textio.Field(rest)
		if k, _ := classify(rest, false); k != word && (k != number || s != bounds) || equalFold(first, "free") {
			return noSection, nil
		}
	}
	return s, rest
}

// atHeader reports whether the current section has ended.
func (p *parser) atHeader() bool {
	s, _ := p.header()
	return s != noSection || p.kind == endOfInput
}

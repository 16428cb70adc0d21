package draft

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
)

// Patterns of the warnings that MPS and LP files have in common.
const (
	SeveralBounds         = "column %s has several bounds on one side; the last is used"
	RelaxedInteger        = "integer column %s is relaxed to a continuous one"
	RelaxedSemicontinuous = "semicontinuous column %s is relaxed to a continuous one"
)

// Warnings keeps the first warning of each pattern, and counts the others. The
// zero value is empty.
type Warnings struct{ list []counted }

type counted struct {
	pattern string
	first   format.Warning
	count   int
}

// Add records a warning about a line of in. The pattern has a %s for each name.
func (w *Warnings) Add(in *textio.Scanner, line int, kind format.WarningKind, pattern string, names ...[]byte) {
	for k := range w.list {
		if w.list[k].pattern == pattern {
			w.list[k].count++
			return
		}
	}
	quoted := make([]any, len(names))
	for k, n := range names {
		quoted[k] = textio.Quote(n)
	}
	first := in.Warning(line, kind, fmt.Sprintf(pattern, quoted...))
	w.list = append(w.list, counted{pattern, first, 1})
}

// List returns the warnings in the order of their lines.
func (w *Warnings) List() (list []format.Warning) {
	for _, c := range w.list {
		if c.count > 1 {
			c.first.Message += fmt.Sprintf(" (and %d more like it)", c.count-1)
		}
		list = append(list, c.first)
	}
	slices.SortStableFunc(list, func(a, b format.Warning) int { return a.Line - b.Line })
	return list
}

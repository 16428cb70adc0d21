package bgr

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/work"
)

// runBack is applyBack, in calls that are short enough not to delay the scheduler.
func runBack(x []float64, width int, entries []entry, isRow bool) {
	for end := len(entries); end > 0; end -= work.CallEntries {
		start := max(end-work.CallEntries, 0)
		switch first, n := &entries[start].line[0], end-start; {
		case isRow && width == 1:
			asm.UpperRowAVX2(&x[0], first, n)
		case isRow:
			asm.UpperRowPairAVX2(&x[0], first, n)
		case width == 1:
			asm.UpperBackAVX2(&x[0], first, n)
		default:
			asm.UpperBackPairAVX2(&x[0], first, n)
		}
	}
}

func runFollow(u *upper, v *work.Vector, way, from int, limit float64) (spent, stop int) {
	marks, summary := v.FirstMarks()
	x, drop, blocks, marked := &v.Values()[0], &v.State().Drop[0], v.Len()>>12+1, 0
	active, first, entries := &u.active[way][0], &u.first[0][0], &u.entries[0].line[0]
	switch {
	case way == byRow:
		spent, marked, stop = asm.UpperRowsAVX2(x, marks, summary, active, from, blocks, first, entries, drop, limit)
	case v.Width() == 1:
		spent, marked, stop = asm.UpperColumnsAVX2(x, marks, summary, active, from, blocks, first, entries, drop, limit)
	default:
		spent, marked, stop = asm.UpperColumnsPairAVX2(x, marks, summary, active, from, blocks, first, entries, drop, limit)
	}
	v.CountMarks(marked)
	return spent, stop
}

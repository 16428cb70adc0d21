package lp

import (
	"math"
	"slices"
)

// shortlist lets the dual method on a wide problem price only the columns whose reduced
// costs are within reach of zero. The others are shelved: they stay at their bounds, and
// their reduced costs go stale until the next review. One that has changed sign by then is
// flipped or shifted like any other. A step that would go beyond the reach is taken over
// all columns. It is a kind of sifting that never leaves the dual method.
type shortlist struct {
	size  int // the number of columns wanted; zero if the problem does not call for a list
	reach float64
	// credit is what the list has saved so far, less what it has cost, in products with A.
	credit float64
	// whole says that all reduced costs are fresh, and the next step is over all columns.
	whole bool
	// Since the last review: the iterations, and the work on their pivot rows and on the rest.
	steps, rowWork, otherWork int
	sample                    []float64
}

const (
	// A list has at least so many columns for each row, and a few more.
	listedPerRow, leastListed = 3, 500
	// It is used only if that shelves all but one column in listGain.
	listGain = 5
	// Between two reviews lie at least so many iterations, and the work of so many
	// products with A.
	reviewSteps, reviewProducts = 20, 4
	// A nonzero of ρ or α costs about solveWeight times an entry of such a product.
	solveWeight = 20
	// A step that changes a multiplier by more than longStep times the reach is long.
	longStep = 3
	// The credit starts at firstCredit, and making a list takes listCost from it.
	firstCredit, listCost = 100, 4
)

func (e *dualMethod) startShortlist() {
	e.shortlist = shortlist{credit: firstCredit, sample: e.shortlist.sample}
	if size := e.leastShortlist(); size <= e.Cols/listGain {
		e.shortlist.size = size
	}
}

func (e *dualMethod) leastShortlist() int { return listedPerRow*e.Rows + leastListed }

func (s *shortlist) observe(rowWork, nonzeros int) {
	s.steps, s.rowWork, s.otherWork = s.steps+1, s.rowWork+rowWork, s.otherWork+solveWeight*nonzeros
}

// reviewDue reports whether enough work has gone by to pay for a review and, if nothing
// is shelved yet, whether it went into dense pivot rows.
func (e *dualMethod) reviewDue() bool {
	s, product := &e.shortlist, len(e.Value)+e.Cols
	if s.size == 0 || s.steps < reviewSteps || (s.rowWork+s.otherWork)/reviewProducts < product {
		return false
	}
	if e.rows.hasShelved() || s.rowWork/2 > s.otherWork && s.rowWork/s.steps > product/4 {
		return true
	}
	s.steps, s.rowWork, s.otherWork = 0, 0, 0
	return false
}

// reviewShortlist prices all columns and makes a new list, which is longer if several of
// the shelved ones were wanted.
func (e *dualMethod) reviewShortlist() {
	s := &e.shortlist
	e.quick = false
	e.computeDual()
	missed := 0
	for j, priced := range e.rows.priced {
		if !priced && e.move[j]*e.d[j] < -e.dualTol {
			missed++
		}
	}
	if 4*missed > s.steps {
		s.size = min(s.size+s.size/2, e.Cols/listGain)
	} else if missed == 0 {
		s.size = max(s.size-s.size/8, e.leastShortlist())
	}
	e.relist()
	e.settle()
}

// relist makes the list from reduced costs that are all fresh. It gives the list up
// for the rest of the run if that has cost more than it saved.
func (e *dualMethod) relist() {
	const samples = 500
	s := &e.shortlist
	if s.size == 0 {
		s.whole = false
		return
	}
	if e.rows.hasShelved() {
		saved := float64(s.rowWork) / float64(len(e.Value)+e.Cols) * float64(e.Cols/s.size-1)
		if s.credit += min(saved, float64(s.steps)) - listCost; s.credit < 0 {
			s.size, s.whole = 0, false
			e.unshelve()
			return
		}
	}
	s.sample = s.sample[:0]
	for range samples {
		if j := int(e.random() * float64(e.Cols)); e.move[j] != 0 {
			s.sample = append(s.sample, e.move[j]*e.d[j])
		} else {
			s.sample = append(s.sample, math.Inf(1))
		}
	}
	slices.Sort(s.sample)
	s.reach = max(s.sample[int64(samples)*int64(s.size)/int64(e.Cols)], 0)
	s.whole, s.steps, s.rowWork, s.otherWork = false, 0, 0, 0
	e.shelveBeyond(s.reach)
}

func (e *dualMethod) shelveBeyond(reach float64) {
	list := e.rows.unshelved[:0]
	for j, move := range e.move {
		shelved := j < e.Cols && move*e.d[j] > reach
		if move != 0 {
			e.rows.setPriced(j, !shelved)
		}
		if !shelved && e.lower[j] != e.upper[j] {
			list = append(list, int32(j))
		}
	}
	e.rows.unshelved = list
}

// unshelve prices all columns again, whose reduced costs must be fresh.
func (e *dualMethod) unshelve() {
	if e.rows.hasShelved() {
		e.shelveBeyond(math.Inf(1))
		e.rows.unshelved = e.rows.unshelved[:0]
	}
}

// outrunsShortlist reports whether the shelved columns must have a say in the ratio test
// that has chosen q, or has found nothing if that is −1.
func (e *dualMethod) outrunsShortlist(q int) bool {
	if !e.rows.hasShelved() || e.shortlist.whole {
		return false
	}
	if q < 0 {
		return true
	}
	pivot := math.Abs(e.rows.product[q])
	return pivot < smallPivot || math.Abs(e.d[q])*maxAbs(e.rho.Values()) > longStep*e.shortlist.reach*pivot
}

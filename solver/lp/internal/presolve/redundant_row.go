package presolve

import "math"

// removeRedundantRow takes away each bound of row i that its activity cannot pass, and
// the row if neither is left, which it reports. An empty row is such a row. There is
// nothing to undo.
func (p *presolver) removeRedundantRow(i int32) bool {
	r := &p.rows[i]
	if r.count == 0 {
		r.least, r.most = extreme{}, extreme{}
	} else if !p.uses(RedundantRows) && (finite(r.lower) || finite(r.upper)) {
		return false
	}
	below, above := r.excess(-1) <= r.tolerance(), r.excess(1) <= r.tolerance()
	switch {
	case below && above:
		p.dropRow(i)
		return true
	case r.isEquation(): // it is forcing, or cannot be met
	case below:
		r.lower = math.Inf(-1)
	case above:
		r.upper = math.Inf(1)
	}
	return false
}

package markowitz

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// cancelled is the fraction of an entry below which what is left of it after a
// subtraction is rounding error, and is dropped. Being relative, the test does
// not depend on how the matrix is scaled.
const cancelled = 0x1p-50

// eliminate pivots on an entry: its column goes to L, its row to U, and their
// outer product is subtracted from the rest.
func (a *active) eliminate(p, q int32) {
	pivot := a.takePivotColumn(p, q)
	a.out.record(a.rowName[p], a.colName[q], pivot)
	a.retire(q)
	a.cancelledAny = false
	a.rows[p].count--
	a.pivotRow = a.row(p)
	a.rows[p].count = none
	a.rowsByCount.remove(p)
	a.liveRows--

	fill := int32(len(a.pivotRow))
	for _, i := range a.pivotCol {
		r := &a.rows[i]
		if r.count--; r.length+fill > r.room {
			a.growRow(i, fill)
		}
	}
	a.out.U = roomFor(a.out.U, len(a.pivotRow))
	for _, j := range a.pivotRow {
		u := a.updateColumn(j, p)
		a.out.U = append(a.out.U, work.Entry{Row: a.rowName[p], Col: a.colName[j], Value: u})
		a.colsByCount.move(j, a.cols[j].count)
	}
	for _, i := range a.pivotCol {
		a.slot[i] = 0
		a.rowsByCount.move(i, a.rows[i].count)
	}
	a.slot[p] = 0
	a.out.Work += int64(150 + 45*len(a.pivotCol) + len(a.pivotRow)*(80+10*len(a.pivotCol)))
}

// takePivotColumn fills pivotCol, multipliers and slot, emits the column of L,
// and returns the pivot. The pivot's row gets the slot after all the others.
func (a *active) takePivotColumn(p, q int32) float64 {
	index, value := a.column(q)
	at, last := slices.Index(index, p), len(index)-1
	pivot := value[at]
	index[at], value[at] = index[last], value[last]
	a.pivotCol, a.multipliers = index[:last], value[:last]
	a.out.L = roomFor(a.out.L, last)
	for k, i := range a.pivotCol {
		value[k] /= pivot
		a.slot[i], a.found[k+1] = int32(k+1), none
		a.out.L = append(a.out.L, work.Entry{Row: a.rowName[i], Col: a.colName[q], Value: value[k]})
	}
	a.slot[p] = int32(last + 1)
	return pivot
}

// updateColumn removes from column j its entry u in the pivot's row p,
// subtracts u times the multipliers, and returns u.
func (a *active) updateColumn(j, p int32) (u float64) {
	c, n := &a.cols[j], int32(len(a.pivotCol))
	if c.count+n > c.room {
		a.growColumn(c, c.count+n)
	}
	index, value := a.colIndex[c.start:c.start+c.room], a.colValue[c.start:c.start+c.room]
	found, count := work.Unchecked(a.found), c.count
	if c.where == none {
		slot := work.Unchecked(a.slot)
		for k, i := range index[:count] {
			*found.At(int(*slot.At(int(i)))) = int32(k)
		}
		a.out.Work += int64(2 * count)
	} else {
		where := a.where[c.where:]
		for k, i := range a.pivotCol {
			*found.At(k + 1) = where[i]
		}
		*found.At(int(n) + 1) = where[p]
	}
	hole := *found.At(int(n) + 1)
	u = value[hole]
	fill, dropped := a.subtract(value, hole, u)
	rows, rowIndex := work.Unchecked(a.rows), work.Unchecked(a.rowIndex)
	for _, k := range a.missing[:fill] {
		i := a.pivotCol[k]
		index[count], value[count] = i, -u*a.multipliers[k]
		count++
		r := rows.At(int(i))
		*rowIndex.At(int(r.start + r.length)) = j
		r.length++
		r.count++
	}
	count--
	index[hole], value[hole] = index[count], value[count]
	if c.where != none {
		where := a.where[c.where:]
		for k := c.count - 1; k < count; k++ {
			where[index[k]] = k
		}
		where[index[hole]] = hole
	}
	a.entries += int(count - c.count)
	c.count, c.largest = count, unknown
	if dropped && c.where == none {
		a.dropZeros(j)
		a.cancelledAny = true
	}
	return u
}

// subtract updates the entries of a column that a.found locates, and clears
// a.found. It lists the other rows of the pivot's column in a.missing, and returns
// their number and whether anything cancelled. Their updates go to the entry at
// hole, which is on its way out, so that the loop needs no branch.
func (a *active) subtract(values []float64, hole int32, u float64) (missing int, dropped bool) {
	found, list, value := work.Unchecked(a.found[1:]), work.Unchecked(a.missing), work.Unchecked(values)
	values[hole] = math.Inf(1) // which never cancels
	for k, multiplier := range a.multipliers {
		at := *found.At(k)
		*found.At(k), *list.At(missing) = none, int32(k)
		missing -= int(at >> 31)
		entry := value.At(int(at + (hole+1)&(at>>31)))
		old := *entry
		v := old - multiplier*u
		if math.Float64bits(v)<<1 < math.Float64bits(cancelled*old)<<1 {
			v, dropped = 0, true
		}
		*entry = v
	}
	return missing, dropped
}

// dropZeros removes the entries of column j that have cancelled, except from
// rows so long that finding them there would cost more than keeping them.
func (a *active) dropZeros(j int32) {
	const longRow = 256
	index, value := a.column(j)
	n := 0
	for k, i := range index {
		r := &a.rows[i]
		if value[k] != 0 || a.slot[i] == 0 || r.length > longRow {
			index[n], value[n] = i, value[k]
			n++
			continue
		}
		list := a.rowIndex[r.start : r.start+r.length]
		list[slices.Index(list, j)] = list[len(list)-1]
		r.length--
		r.count--
	}
	a.entries -= len(index) - n
	a.cols[j].count = int32(n)
}

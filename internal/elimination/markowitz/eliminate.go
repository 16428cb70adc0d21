package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// cancelled is the fraction of an entry below which what is left of it after a
// subtraction is rounding error, and is dropped. Being relative, the test does
// not depend on how the matrix is scaled.
const cancelled = 0x1p-50

// eliminate pivots on an entry: its column goes to L, its row to U, and their
// outer product is subtracted from the rest.
func (a *active) eliminate(p, q int32) {
	out, rows := a.out, work.Unchecked(a.rows)
	name := a.rowName[p]
	out.record(name, a.colName[q], a.takePivotColumn(p, q))
	a.retire(q)
	a.cancelledAny = false
	rows.At(int(p)).count--
	a.pivotRow = a.row(p)
	rows.At(int(p)).count = none
	a.rowsByCount.remove(p)
	a.liveRows--

	fill := int32(len(a.pivotRow))
	for _, i := range a.pivotCol {
		r := rows.At(int(i))
		if r.count--; r.length+fill > r.room {
			a.growRow(i, fill)
		}
	}
	first := len(out.U)
	out.U = work.ExtendedIn(a.opts.Arena, out.U, len(a.pivotRow))
	upper := work.Unchecked(out.U[first:])
	for k, j := range a.pivotRow {
		c, e := work.Unchecked(a.cols).At(int(j)), upper.At(k)
		e.Row, e.Col = name, *work.Unchecked(a.colName).At(int(j))
		if len(a.pivotCol) == 1 && c.where == none {
			e.Value = a.updateOneRow(c, j, p)
		} else {
			e.Value = a.updateColumn(c, j, p)
		}
		c.largest = unknown
		a.colsByCount.move(j, c.count)
	}
	slot := work.Unchecked(a.slot)
	for _, i := range a.pivotCol {
		*slot.At(int(i)) = 0
		a.rowsByCount.move(i, rows.At(int(i)).count)
	}
	*slot.At(int(p)) = 0
	out.Work += int64(pivotWork + pivotRowWork*len(a.pivotCol) + len(a.pivotRow)*(pivotColumnWork+updateEntryWork*len(a.pivotCol)))
}

// takePivotColumn fills pivotCol, multipliers and slot, emits the column of L,
// and returns the pivot. The pivot's row gets the slot after all the others.
func (a *active) takePivotColumn(p, q int32) float64 {
	index, value := a.column(q)
	at, last := offsetOf(index, p), len(index)-1
	pivot := value[at]
	index[at], value[at] = index[last], value[last]
	a.pivotCol, a.multipliers = index[:last], value[:last]
	first, name := len(a.out.L), a.colName[q]
	a.out.L = work.ExtendedIn(a.opts.Arena, a.out.L, last)
	lower, names := work.Unchecked(a.out.L[first:]), work.Unchecked(a.rowName)
	slot, found, multiplier := work.Unchecked(a.slot), work.Unchecked(a.found), work.Unchecked(value)
	for k, i := range index[:last] {
		l := *multiplier.At(k) / pivot
		*multiplier.At(k), *slot.At(int(i)), *found.At(k + 1) = l, int32(k+1), none
		*lower.At(k) = work.Entry{Row: *names.At(int(i)), Col: name, Value: l}
	}
	*slot.At(int(p)) = int32(last + 1)
	return pivot
}

// offsetOf returns the offset of i in a short list, or none. Reading all of the
// list costs less than the mispredicted branch that would leave it early.
func offsetOf(list []int32, i int32) int {
	at := none
	for k, entry := range list {
		at += (k + 1) & -work.Bit(entry == i)
	}
	return at
}

// updateOneRow is updateColumn for a single multiplier, the commonest case in a
// simplex basis. Fill then takes the place of the entry that leaves.
func (a *active) updateOneRow(c *column, j, p int32) (u float64) {
	index, value := a.unchecked(c)
	i, found, slot := a.pivotCol[0], work.Unchecked(a.found), work.Unchecked(a.slot)
	for k := range int(c.count) {
		*found.At(int(*slot.At(int(*index.At(k))))) = int32(k)
	}
	a.out.Work += int64(scanEntryWork*c.count - oneRowSaving)
	at, hole := int(*found.At(1)), int(*found.At(2))
	u = *value.At(hole)
	change := a.multipliers[0] * u
	if at == none {
		*index.At(hole), *value.At(hole) = i, -change
		a.addToRow(i, j)
		return u
	}
	*found.At(1) = none
	old := *value.At(at)
	v := old - change
	if *value.At(at) = v; math.Abs(v) < cancelled*math.Abs(old) {
		*value.At(at), a.zeros = 0, append(a.zeros, int32(at))
		a.dropCancelled(j, hole)
		return u
	}
	c.count--
	a.entries--
	*index.At(hole), *value.At(hole) = *index.At(int(c.count)), *value.At(int(c.count))
	return u
}

// unchecked returns the storage of a column.
func (a *active) unchecked(c *column) (work.Raw[int32], work.Raw[float64]) {
	return work.Unchecked(a.colIndex).From(int(c.start)), work.Unchecked(a.colValue).From(int(c.start))
}

// addToRow enters column j in row i, which has room.
func (a *active) addToRow(i, j int32) {
	r := work.Unchecked(a.rows).At(int(i))
	*work.Unchecked(a.rowIndex).At(int(r.start + r.length)) = j
	r.length++
	r.count++
}

// updateColumn removes from column j its entry u in the pivot's row p,
// subtracts u times the multipliers, and returns u.
func (a *active) updateColumn(c *column, j, p int32) (u float64) {
	n := len(a.pivotCol)
	if c.count+int32(n) > c.room {
		a.growColumn(c, c.count+int32(n))
	}
	index, value := a.unchecked(c)
	found, count := work.Unchecked(a.found), int(c.count)
	if c.where == none {
		slot := work.Unchecked(a.slot)
		for k := range count {
			*found.At(int(*slot.At(int(*index.At(k))))) = int32(k)
		}
		a.out.Work += int64(scanEntryWork * count)
	} else {
		a.lookUp(c, p)
	}
	hole := int(*found.At(n + 1))
	u = *value.At(hole)
	fill := a.subtract(value, int32(hole), u)
	pivotCol, multipliers, missing := work.Unchecked(a.pivotCol), work.Unchecked(a.multipliers), work.Unchecked(a.missing)
	for f := range fill {
		k := int(*missing.At(f))
		i := *pivotCol.At(k)
		*index.At(count + f), *value.At(count + f) = i, -u**multipliers.At(k)
		a.addToRow(i, j)
	}
	if len(a.zeros) > 0 && c.where == none {
		c.count += int32(fill)
		a.entries += fill
		a.dropCancelled(j, hole)
		return u
	}
	count += fill - 1
	*index.At(hole), *value.At(hole) = *index.At(count), *value.At(count)
	a.entries += fill - 1
	c.count = int32(count)
	if c.where != none {
		where := a.where[c.where:]
		for k := count - fill; k < count; k++ {
			where[*index.At(k)] = int32(k)
		}
		where[*index.At(hole)] = int32(hole)
		a.zeros = a.zeros[:0] // they stay
	}
	return u
}

// lookUp fills a.found from the map of a long column.
func (a *active) lookUp(c *column, p int32) {
	where := a.where[c.where:]
	for k, i := range a.pivotCol {
		a.found[k+1] = where[i]
	}
	a.found[len(a.pivotCol)+1] = where[p]
}

// subtract updates the entries of a column that a.found locates, and clears
// a.found. Those that cancel are listed in a.zeros. The other rows of the pivot's
// column are listed in a.missing, and counted; their updates go to the entry at
// hole, which is on its way out, so that the loop needs no branch.
func (a *active) subtract(value work.Raw[float64], hole int32, u float64) (missing int) {
	found, list := work.Unchecked(a.found).From(1), work.Unchecked(a.missing)
	*value.At(int(hole)) = math.Inf(1) // which never cancels
	for k, multiplier := range a.multipliers {
		at := *found.At(k)
		*found.At(k), *list.At(missing) = none, int32(k)
		lacks := at >> 31 // all ones if at is none, and otherwise zero
		missing -= int(lacks)
		entry := value.At(int(at&^lacks | hole&lacks))
		old := *entry
		v := old - multiplier*u
		if work.Size(v) < work.Size(cancelled*old) {
			v, a.zeros = 0, a.zeros[:len(a.zeros)+1]
			a.zeros[len(a.zeros)-1] = at
		}
		*entry = v
	}
	return missing
}

// dropCancelled removes from column j the entry at hole and those in a.zeros,
// except from rows so long that finding them there would cost more than keeping
// them.
func (a *active) dropCancelled(j int32, hole int) {
	const longRow = 256
	index, value := a.column(j)
	gaps := a.zeros[:0]
	for _, at := range a.zeros {
		if r := &a.rows[index[at]]; r.length <= longRow {
			list := a.rowIndex[r.start : r.start+r.length]
			list[kernels.Find(list, j)] = list[len(list)-1]
			r.length--
			r.count--
			index[at], gaps = none, append(gaps, at)
		}
	}
	index[hole], gaps = none, append(gaps, int32(hole))
	kept, last := len(index)-len(gaps), len(index)-1
	for _, at := range gaps {
		if int(at) < kept {
			for index[last] == none {
				last--
			}
			index[at], value[at] = index[last], value[last]
			last--
		}
	}
	a.entries -= len(gaps)
	a.cols[j].count, a.zeros, a.cancelledAny = int32(kept), a.zeros[:0], true
	a.out.Work += int64(dropWork * len(gaps))
}

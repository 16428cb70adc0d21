package linked

// Border makes the block-LU update that has been staged, for which there must be
// room. reciprocal is that of the new pivot.
//
// The matrix gains the entering column, and a unit row that forces the unknown of the
// leaving column to zero. The spike is then a column of Y above one of the upper
// factor of C, and the eta a column of Z beside a row of its lower factor. Nothing
// that was there before changes.
func (f *Factors) Border(position int, reciprocal float64) {
	leaving := &f.nodes[f.colPlace[position]]
	opened := f.open(reciprocal, int32(position), nobody, -1/leaving.scale)
	f.attach(plain, opened, f.staged[plain], reciprocal)
	f.SpikeNonzeros += len(f.staged[plain])
	leaving.owner[plain], f.colPlace[position] = nobody, opened
}

// Replace makes the Forrest-Tomlin update instead: after Border it deletes the row
// and column of U that the new ones have made redundant.
func (f *Factors) Replace(position int, reciprocal float64) {
	old := f.colPlace[position]
	f.Border(position, reciprocal)
	f.retire(old)
}

// open starts a new place, whose row of L is the staged eta times etaScale.
func (f *Factors) open(reciprocal float64, position, row int32, etaScale float64) (place int32) {
	place, f.next = f.next, f.next+1
	f.nodes[place] = node{scale: reciprocal, owner: [2]int32{plain: position, transposed: row}}
	f.attach(transposed, place, f.staged[transposed], etaScale)
	f.EtaNonzeros += len(f.staged[transposed])
	return place
}

// AppendRow adds a last row with its slack. The row, times its scale, must have been
// staged as the right-hand side of a solve with Bᵀ. rowScale holds the scales of all
// rows now, and pivot is that of the slack.
func (f *Factors) AppendRow(rowScale []float64, pivot float64) {
	last := int32(len(f.rowPlace))
	opened := f.open(1/pivot, last, last, 1)
	f.rowScale, f.rowPlace, f.colPlace = rowScale, append(f.rowPlace, opened), append(f.colPlace, opened)
}

// Renumber gives the rows and positions new numbers, in the old order, and drops
// those whose number is negative: rows, and the slacks that absorb them.
func (f *Factors) Renumber(rowScale []float64, rows, positions []int32) {
	f.rowScale, f.rowPlace, f.colPlace = rowScale, f.renumber(transposed, f.rowPlace, rows), f.renumber(plain, f.colPlace, positions)
}

func (f *Factors) renumber(kind int, places, numbers []int32) []int32 {
	left := places[:0]
	for i, place := range places {
		if f.nodes[place].owner[kind] = max(numbers[i], nobody); numbers[i] >= 0 {
			left = append(left, place)
		}
	}
	return left
}

package reid

// rotate moves the row and column at position first to position last, and
// those in between up by one.
func (f *Form) rotate(first, last int) {
	rotate(f.rowAt[first:last+1], f.rowPos, first)
	rotate(f.colAt[first:last+1], f.colPos, first)
	f.work += (last - first) / 2
}

func rotate(at, pos []int32, first int) {
	moved := at[0]
	copy(at, at[1:])
	at[len(at)-1] = moved
	for k, i := range at {
		pos[i] = int32(first + k)
	}
}

func (f *Form) swapRows(s, t int32)    { swap(f.rowAt, f.rowPos, s, t) }
func (f *Form) swapColumns(i, j int32) { swap(f.colAt, f.colPos, i, j) }

func swap(at, pos []int32, a, b int32) {
	pos[a], pos[b] = pos[b], pos[a]
	at[pos[a]], at[pos[b]] = a, b
}

// demote makes the pivot at position k an ordinary entry, moves its row and
// column beyond the rank, and returns the slot of the row.
func (f *Form) demote(k int) int32 {
	s, j := f.rowAt[k], f.colAt[k]
	if f.diag[s] != 0 {
		f.insert(s, j, f.diag[s])
	}
	f.rank--
	f.rotate(k, f.rank)
	return s
}

// promote makes slot s and column j, both beyond the rank, the last pivot.
func (f *Form) promote(s, j int32) {
	f.swapRows(s, f.rowAt[f.rank])
	f.swapColumns(j, f.colAt[f.rank])
	f.rank++
}

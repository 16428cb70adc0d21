package markowitz

import "github.com/blocklu/blocklu/internal/work/memory"

// Bytes returns about the storage that f holds. Options.Poll may call it.
func (f *Factorizer) Bytes() int64 {
	const lineBytes = 80 // the counts, lists and places of one row or column
	a := &f.active
	return memory.Of(f.out.L, f.out.U) + memory.Of(a.colValue, f.out.Corner.Data) + memory.Of(a.colIndex, a.rowIndex, a.where) +
		memory.Of(f.singles.links) + lineBytes*int64(f.rows+f.cols)
}

// Trim releases all storage but that of the last result.
func (f *Factorizer) Trim() { *f = Factorizer{out: f.out} }

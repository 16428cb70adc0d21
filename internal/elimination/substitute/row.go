package substitute

// row is one entry of each right-hand side of a block. Its methods are written out, since
// a call of memmove or a loop takes about three times as long.
type row [Lanes]float64

func rowOf(x []float64, i int) *row { return (*row)(x[i*Lanes : (i+1)*Lanes]) }

func (r *row) set(from *row) {
	type pair = [2]float64 // the most that the compiler moves without a call
	*(*pair)(r[0:]) = pair(from[0:])
	*(*pair)(r[2:]) = pair(from[2:])
	*(*pair)(r[4:]) = pair(from[4:])
	*(*pair)(r[6:]) = pair(from[6:])
	*(*pair)(r[8:]) = pair(from[8:])
	*(*pair)(r[10:]) = pair(from[10:])
	*(*pair)(r[12:]) = pair(from[12:])
	*(*pair)(r[14:]) = pair(from[14:])
}

func (r *row) setScaled(s float64, from *row) {
	r[0], r[1], r[2], r[3] = s*from[0], s*from[1], s*from[2], s*from[3]
	r[4], r[5], r[6], r[7] = s*from[4], s*from[5], s*from[6], s*from[7]
	r[8], r[9], r[10], r[11] = s*from[8], s*from[9], s*from[10], s*from[11]
	r[12], r[13], r[14], r[15] = s*from[12], s*from[13], s*from[14], s*from[15]
}

// Store copies a block to rows that start stride apart.
func Store(dst []float64, stride int, x []float64) {
	for i := range len(x) / Lanes {
		(*row)(dst[i*stride:]).set(rowOf(x, i))
	}
}

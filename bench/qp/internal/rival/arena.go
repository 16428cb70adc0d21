//go:build cgo && (piqp || daqp)

package rival

// #include <stdlib.h>
import "C"

import (
	"unsafe"

	"gonum.org/v1/gonum/mat"
)

// arena owns the C copies of a peer's data, which the peer may keep pointers to.
type arena struct{ blocks []unsafe.Pointer }

func copyToC[T any](a *arena, values []T) *T {
	if len(values) == 0 {
		return nil
	}
	block := C.malloc(C.size_t(len(values)) * C.size_t(unsafe.Sizeof(values[0])))
	a.blocks = append(a.blocks, block)
	copy(unsafe.Slice((*T)(block), len(values)), values)
	return (*T)(block)
}

func (a *arena) doubles(values []float64) *C.double {
	return (*C.double)(unsafe.Pointer(copyToC(a, values)))
}

// bounds writes absent bounds as both peers do.
func (a *arena) bounds(values []float64) *C.double {
	const absent, ourAbsent = 1e30, 1e20
	clipped := make([]float64, len(values))
	for k, v := range values {
		if clipped[k] = v; v >= ourAbsent {
			clipped[k] = absent
		} else if v <= -ourAbsent {
			clipped[k] = -absent
		}
	}
	return a.doubles(clipped)
}

// byRows copies a matrix in full, a row at a time.
func (a *arena) byRows(m interface {
	mat.Matrix
	mat.NonZeroDoer
}) *C.double {
	rows, cols := m.Dims()
	values := make([]float64, rows*cols)
	m.DoNonZero(func(i, j int, v float64) { values[i*cols+j] = v })
	return a.doubles(values)
}

func (a *arena) free() {
	for _, block := range a.blocks {
		C.free(block)
	}
	a.blocks = nil
}

func fromC(values *C.double, n int) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(values)), n)
}

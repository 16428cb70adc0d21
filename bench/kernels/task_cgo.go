//go:build cgo && (eigen || csparse)

package main

// #include "task.h"
import "C"

import (
	"unsafe"

	"github.com/blocklu/blocklu/sparse"
)

func forC(a *sparse.Matrix) C.columns {
	rows, cols := a.Dims()
	start, index, value := a.Compressed()
	return C.columns{C.int(rows), C.int(cols), (*C.int)(&start[0]), (*C.int)(&index[0]), doubles(value)}
}

func doubles(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

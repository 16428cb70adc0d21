//go:build cgo && eigen

package main

// #cgo pkg-config: eigen3
// #cgo CXXFLAGS: -O3 -march=native -DNDEBUG
// #include "task.h"
import "C"

func init() {
	rivals = append(rivals, rival{"Eigen", func(t *task) (ways []func(int), release func()) {
		prepared := C.eigen_prepare(forC(t.a), forC(t.b))
		for byRows := range C.int(2) {
			ways = append(ways, func(times int) {
				C.eigen_repeat(prepared, byRows, C.int(t.op), C.long(times), doubles(t.x), doubles(t.y))
			})
			if t.op == mulSparse || t.op == solveSparse { // only columns let it skip the zeros
				break
			}
		}
		return ways, func() { C.eigen_release(prepared) }
	}})
}

//go:build cgo && mumps

package main

/*
#cgo CFLAGS: -I/usr/include/mumps_seq
#cgo LDFLAGS: -ldmumps_seq -lopenblas
#include <stdlib.h>
#include <dmumps_c.h>
void openblas_set_num_threads(int);
char *openblas_get_corename(void);
*/
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/blocklu/blocklu/sparse"
)

// Values that the MUMPS users' guide defines.
const (
	jobInit, jobEnd                    = -1, -2
	jobAnalyse, jobFactorize, jobSolve = 1, 2, 3
	commWorld                          = -987654
	symmetricIndefinite                = 2
	workspacePercent                   = 14 // ICNTL
	shortOfIntegers, shortOfReals      = -8, -9
)

// mumps drives sequential MUMPS at its defaults.
type mumps struct {
	id *C.DMUMPS_STRUC_C
}

func cArray[T any](n int) []T {
	var zero T
	return unsafe.Slice((*T)(C.calloc(C.size_t(n+1), C.size_t(unsafe.Sizeof(zero)))), n+1)
}

func newPeer(k *sparse.Matrix) (solver, error) {
	C.openblas_set_num_threads(1)
	id := &cArray[C.DMUMPS_STRUC_C](0)[0]
	id.job, id.par, id.sym, id.comm_fortran = jobInit, 1, symmetricIndefinite, commWorld
	C.dmumps_c(id)
	id.icntl[0], id.icntl[1], id.icntl[2], id.icntl[3] = -1, -1, -1, 0 // silence
	n, _ := k.Dims()
	rows, cols, values := cArray[C.MUMPS_INT](k.Nonzeros()), cArray[C.MUMPS_INT](k.Nonzeros()), cArray[C.double](k.Nonzeros())
	count := 0
	k.DoNonZero(func(i, j int, v float64) {
		if i >= j {
			rows[count], cols[count], values[count] = C.MUMPS_INT(i+1), C.MUMPS_INT(j+1), C.double(v)
			count++
		}
	})
	id.n, id.nnz = C.MUMPS_INT(n), C.MUMPS_INT8(count)
	id.irn, id.jcn, id.a, id.rhs = &rows[0], &cols[0], &values[0], &cArray[C.double](n)[0]
	return &mumps{id}, nil
}

func peerName() string {
	return "MUMPS " + C.MUMPS_VERSION + " on OpenBLAS core " + C.GoString(C.openblas_get_corename())
}

func (m *mumps) run(job C.MUMPS_INT) error {
	m.id.job = job
	C.dmumps_c(m.id)
	if code := m.id.infog[0]; code < 0 {
		return fmt.Errorf("MUMPS error %d", code)
	}
	return nil
}

func (m *mumps) factorize() error {
	if err := m.run(jobAnalyse); err != nil {
		return err
	}
	return m.refactorize()
}

// refactorize asks for a repeat, with more workspace, if delayed pivots used it up.
func (m *mumps) refactorize() error {
	err := m.run(jobFactorize)
	if code := m.id.infog[0]; code == shortOfIntegers || code == shortOfReals {
		m.id.icntl[workspacePercent-1] *= 4
		return errRepeat
	}
	return err
}

func (m *mumps) solve(x []float64) error {
	rhs := unsafe.Slice((*float64)(m.id.rhs), len(x))
	copy(rhs, x)
	err := m.run(jobSolve)
	copy(x, rhs)
	return err
}

func (m *mumps) summary() summary {
	entries := int(m.id.infog[29-1])
	if entries < 0 {
		entries *= -1e6
	}
	return summary{nonzeros: entries, delays: int(m.id.infog[13-1]), negative: int(m.id.infog[12-1])}
}

func (m *mumps) close() {
	arrays := []unsafe.Pointer{unsafe.Pointer(m.id.irn), unsafe.Pointer(m.id.jcn), unsafe.Pointer(m.id.a), unsafe.Pointer(m.id.rhs), unsafe.Pointer(m.id)}
	m.id.job = jobEnd
	C.dmumps_c(m.id)
	for _, p := range arrays {
		C.free(p)
	}
}

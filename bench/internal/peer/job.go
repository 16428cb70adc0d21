//go:build cgo && (peers || highs || basiclu || coin || lusol)

package peer

/*
#cgo CXXFLAGS: -O3 -DNDEBUG
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#include "job.h"

static int call(adapter run, job *j) { return run(j); }

// Go's allocator keeps freed memory mapped. So that peers pay no more page
// faults than blocklu does, theirs is told to do the same.
static void keep_memory(void) {
#ifdef __GLIBC__
	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, 1 << 30);
#endif
}
*/
import "C"

import (
	"fmt"
	"runtime"
	"time"
	"unsafe"

	"github.com/blocklu/blocklu/bench/internal/script"
)

func (p *Peer) link(adapter C.adapter) {
	p.run = func(s *script.Script, setting Setting, limits []time.Duration) (Result, error) {
		var pins runtime.Pinner
		defer pins.Unpin()
		laps := make([]time.Duration, max(1, (len(s.Pivots)+Lap-1)/Lap))
		j := newJob(&pins, s)
		j.interval, j.tolerance, j.lap = C.int(setting.Interval), Tolerance, Lap
		j.laps, j.limits = pin[C.longlong](&pins, laps), pin[C.longlong](&pins, limits)
		if setting.Sparse {
			j.sparse = 1
		}
		C.keep_memory()
		switch C.call(adapter, &j) {
		case C.JOB_SLOW:
			return Result{}, ErrSlow
		case C.JOB_WRONG:
			return Result{}, fmt.Errorf("%w at pivot %d", ErrWrong, j.done)
		case C.JOB_FAILED:
			return Result{}, fmt.Errorf("%w at pivot %d", ErrFailed, j.done)
		}
		return Result{laps, int(j.factorizations), float64(j.max_error)}, nil
	}
}

func newJob(pins *runtime.Pinner, s *script.Script) C.job {
	start := []int32{0}
	var index, basis, enter, leave []int32
	var value, alpha []float64
	for v := range s.Cols + s.Rows {
		c := s.Column(v)
		index, value = append(index, c.Index...), append(value, c.Value...)
		start = append(start, int32(len(index)))
	}
	for _, v := range s.Basis {
		basis = append(basis, int32(v))
	}
	for _, p := range s.Pivots {
		enter, leave, alpha = append(enter, int32(p.Enter)), append(leave, int32(p.Leave)), append(alpha, p.Alpha)
	}
	runtime.GC() // so that no collection runs beside the peer
	return C.job{
		rows: C.int(s.Rows), cols: C.int(s.Cols), pivots: C.int(len(s.Pivots)),
		start: pin[C.int](pins, start), index: pin[C.int](pins, index), value: pin[C.double](pins, value),
		basis: pin[C.int](pins, basis), enter: pin[C.int](pins, enter), leave: pin[C.int](pins, leave), alpha: pin[C.double](pins, alpha),
	}
}

// pin returns a slice as a C array of the same layout, or nil if it is empty.
func pin[To, From any](pins *runtime.Pinner, s []From) *To {
	if len(s) == 0 {
		return nil
	}
	pins.Pin(&s[0])
	return (*To)(unsafe.Pointer(&s[0]))
}

//go:build cgo && (peers || highs || basiclu || coin || lusol)

package peer

/*
#cgo CXXFLAGS: -O3 -DNDEBUG
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#include "job.h"

static int call(adapter run, job *j, int until) { return run(j, until); }

// In warm runs freed memory stays mapped, so that a peer pays no page faults after
// the first round.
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
)

// cRun is a run of an adapter, which keeps pointers to the job and its arrays.
type cRun struct {
	adapter C.adapter
	job     *C.job
	pins    runtime.Pinner
}

func (p *Peer) link(adapter C.adapter) {
	p.start = func(in *input, setting Setting) run {
		r := &cRun{adapter: adapter}
		r.job = &C.job{
			rows: C.int(len(in.basis)), cols: C.int(len(in.start) - 1 - len(in.basis)), pivots: C.int(len(in.enter)),
			start: pin[C.int](&r.pins, in.start), index: pin[C.int](&r.pins, in.index), value: pin[C.double](&r.pins, in.value),
			basis: pin[C.int](&r.pins, in.basis), enter: pin[C.int](&r.pins, in.enter), leave: pin[C.int](&r.pins, in.leave),
			alpha: pin[C.double](&r.pins, in.alpha), interval: C.int(setting.Interval), tolerance: Tolerance,
		}
		if setting.Sparse {
			r.job.sparse = 1
		}
		r.pins.Pin(r.job)
		if !in.cold {
			C.keep_memory()
		}
		return r
	}
}

func (r *cRun) advance(until int) (Result, error) {
	switch C.call(r.adapter, r.job, C.int(until)) {
	case C.JOB_WRONG:
		return Result{}, fmt.Errorf("%w at pivot %d", ErrWrong, r.job.done)
	case C.JOB_FAILED:
		return Result{}, fmt.Errorf("%w at pivot %d", ErrFailed, r.job.done)
	}
	return Result{time.Duration(r.job.nanoseconds), int(r.job.factorizations), float64(r.job.max_error)}, nil
}

func (r *cRun) release() {
	C.call(r.adapter, r.job, C.JOB_RELEASE)
	r.pins.Unpin()
}

// pin returns a slice as a C array of the same layout, or nil if it is empty.
func pin[To, From any](pins *runtime.Pinner, s []From) *To {
	if len(s) == 0 {
		return nil
	}
	pins.Pin(&s[0])
	return (*To)(unsafe.Pointer(&s[0]))
}

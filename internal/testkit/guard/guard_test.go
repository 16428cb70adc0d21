//go:build linux || darwin

package guard

import (
	"runtime/debug"
	"testing"
	"unsafe"
)

func neighbour(x []float64, i int) *float64 {
	return (*float64)(unsafe.Add(unsafe.Pointer(&x[0]), 8*i))
}

func faults(p *float64) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { faulted = recover() != nil }()
	*p++
	return false
}

func TestOverrunsAreCaught(t *testing.T) {
	a := New(t)
	for side, beyond := range map[Side][2]int{After: {3, -1}, Before: {-1, 3}} {
		a.Reset(side, 0)
		x := Copy(a, []float64{1, 2, 3})
		if !faults(neighbour(x, beyond[0])) || !a.Intact() {
			t.Errorf("page %v: no fault", side)
		}
		if faults(neighbour(x, beyond[1])) || a.Intact() {
			t.Errorf("page %v: a write on the other side went unseen", side)
		}
	}
}

//go:build amd64

package bgr

import (
	"testing"
	"unsafe"

	"github.com/blocklu/blocklu/asm/layout"
)

func TestKernelsKnowTheLayout(t *testing.T) {
	var e entry
	have := [...]uintptr{unsafe.Sizeof(e), unsafe.Offsetof(e.line), unsafe.Offsetof(e.value), unsafe.Offsetof(e.next)}
	if want := [...]uintptr{layout.UpperSize, layout.UpperLine, layout.UpperValue, layout.UpperNext}; have != want {
		t.Errorf("an entry has the size and offsets %v, want %v", have, want)
	}
}

package kernels

import (
	"testing"
	"unsafe"

	"github.com/blocklu/blocklu/asm/layout"
)

func TestKernelsKnowTheLayout(t *testing.T) {
	var s Step
	for name, pair := range map[string][2]uintptr{
		"StepSize":   {layout.StepSize, unsafe.Sizeof(s)},
		"StepKind":   {layout.StepKind, unsafe.Offsetof(s.kind)},
		"StepColumn": {layout.StepColumn, unsafe.Offsetof(s.column)},
		"StepC":      {layout.StepC, unsafe.Offsetof(s.c)},
		"StepS":      {layout.StepS, unsafe.Offsetof(s.s)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %d, but the type has %d", name, pair[0], pair[1])
		}
	}
}

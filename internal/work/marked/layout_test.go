package marked

import (
	"testing"
	"unsafe"

	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/work"
)

func TestKernelsKnowTheLayout(t *testing.T) {
	var e work.Entry
	var s span
	for name, pair := range map[string][2]uintptr{
		"EntrySize":  {layout.EntrySize, unsafe.Sizeof(e)},
		"EntryRow":   {layout.EntryRow, unsafe.Offsetof(e.Row)},
		"EntryCol":   {layout.EntryCol, unsafe.Offsetof(e.Col)},
		"EntryValue": {layout.EntryValue, unsafe.Offsetof(e.Value)},
		"SpanSize":   {layout.SpanSize, unsafe.Sizeof(s)},
		"SpanEnd":    {layout.SpanEnd, unsafe.Offsetof(s.end)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %d, but the type has %d", name, pair[0], pair[1])
		}
	}
}

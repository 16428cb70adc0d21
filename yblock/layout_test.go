package yblock

import (
	"testing"
	"unsafe"

	"github.com/blocklu/blocklu/asm/layout"
)

func TestKernelsKnowTheLayout(t *testing.T) {
	var c stored
	for name, pair := range map[string][2]uintptr{
		"StoredSize":    {layout.StoredSize, unsafe.Sizeof(c)},
		"StoredBlocks":  {layout.StoredBlocks, unsafe.Offsetof(c.blockStart)},
		"blockEnd":      {layout.StoredBlocks + 4, unsafe.Offsetof(c.blockEnd)},
		"StoredSingles": {layout.StoredSingles, unsafe.Offsetof(c.singleStart)},
		"singleEnd":     {layout.StoredSingles + 4, unsafe.Offsetof(c.singleEnd)},
		"StoredScale":   {layout.StoredScale, unsafe.Offsetof(c.scale)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %d, but the type has %d", name, pair[0], pair[1])
		}
	}
}

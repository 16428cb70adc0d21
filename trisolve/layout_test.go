//go:build amd64

package trisolve

import (
	"testing"
	"unsafe"

	"github.com/blocklu/blocklu/asm/layout"
)

func TestKernelsKnowTheLayout(t *testing.T) {
	var target unloadTarget
	var s slot
	for name, pair := range map[string][2]uintptr{
		"TargetSize":    {layout.TargetSize, unsafe.Sizeof(target)},
		"TargetValues":  {layout.TargetValues, unsafe.Offsetof(target.values)},
		"TargetList":    {layout.TargetList, unsafe.Offsetof(target.list)},
		"TargetCount":   {layout.TargetCount, unsafe.Offsetof(target.count)},
		"TargetDrop":    {layout.TargetDrop, unsafe.Offsetof(target.drop)},
		"TargetLargest": {layout.TargetLargest, unsafe.Offsetof(target.largest)},
		"SlotSize":      {layout.SlotSize, unsafe.Sizeof(s)},
		"SlotScale":     {layout.SlotScale, unsafe.Offsetof(s.scale)},
		"SlotOwner":     {layout.SlotOwner, unsafe.Offsetof(s.owner)},
		"unit":          {layout.SlotOwner + 4, unsafe.Offsetof(s.unit)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %d, but the type has %d", name, pair[0], pair[1])
		}
	}
}

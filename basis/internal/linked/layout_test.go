//go:build amd64

package linked

import (
	"testing"
	"unsafe"

	"github.com/blocklu/blocklu/asm/layout"
)

func TestKernelsKnowTheLayout(t *testing.T) {
	var g graph
	var n node
	var a arc
	for name, pair := range map[string][2]uintptr{
		"GraphNodes":      {layout.GraphNodes, unsafe.Offsetof(g.nodes)},
		"GraphArcs":       {layout.GraphArcs, unsafe.Offsetof(g.arcs)},
		"GraphMarks":      {layout.GraphMarks, unsafe.Offsetof(g.marks)},
		"GraphSummary":    {layout.GraphSummary, unsafe.Offsetof(g.summary)},
		"GraphActive":     {layout.GraphActive, unsafe.Offsetof(g.active)},
		"GraphUpdateWord": {layout.GraphUpdateWord, unsafe.Offsetof(g.updateWord)},
		"GraphDrop":       {layout.GraphDrop, unsafe.Offsetof(g.drop)},
		"GraphSteps":      {layout.GraphSteps, unsafe.Offsetof(g.steps)},
		"GraphCarried":    {layout.GraphCarried, unsafe.Offsetof(g.carried)},
		"GraphCount":      {layout.GraphCount, unsafe.Offsetof(g.count)},
		"GraphLargest":    {layout.GraphLargest, unsafe.Offsetof(g.largest)},
		"GraphBlocks":     {layout.GraphBlocks, unsafe.Offsetof(g.summary) + unsafe.Sizeof(uintptr(0))},
		"SliceSize":       {layout.SliceSize, unsafe.Sizeof(g.marks)},
		"NodeSize":        {layout.NodeSize, unsafe.Sizeof(n)},
		"NodeScale":       {layout.NodeScale, unsafe.Offsetof(n.scale)},
		"ArcTarget":       {layout.ArcTarget, unsafe.Offsetof(a.target)},
		"KeptSize":        {layout.KeptSize, unsafe.Sizeof(kept{})},
		"KeptValue":       {layout.KeptValue, unsafe.Offsetof(kept{}.value)},
		"NodeOwner":       {layout.NodeOwner, unsafe.Offsetof(n.owner)},
		"NodeFirst":       {layout.NodeFirst, unsafe.Offsetof(n.first)},
		"ArcSize":         {layout.ArcSize, unsafe.Sizeof(a)},
		"ArcNext":         {layout.ArcNext, unsafe.Offsetof(a.next)},
		"ArcValue":        {layout.ArcValue, unsafe.Offsetof(a.value)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %d, but the type has %d", name, pair[0], pair[1])
		}
	}
}

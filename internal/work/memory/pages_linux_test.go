package memory

import (
	"slices"
	"testing"
)

func TestReleaseStaysInsideTheArray(t *testing.T) {
	const margin, length = 1001, 200_003
	all := slices.Repeat([]int32{7}, 2*margin+length)
	Release(all[margin : margin+1 : margin+length])
	if slices.Contains(all[:margin], 0) || slices.Contains(all[margin+length:], 0) {
		t.Error("a neighbour was changed")
	}
	if all[len(all)/2] != 0 {
		t.Error("the pages were kept")
	}
}

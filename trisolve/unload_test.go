package trisolve

import (
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Storage is reserved by the count of marks, so none may outlive an unload,
// whichever pass that took.
func TestUnloadLeavesNoMarks(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		const n = 300
		owners := make([]int32, n)
		for k := range owners {
			owners[k] = int32(n - 1 - k)
		}
		var o Order
		o.Reset(owners, n, nil, nil)
		x, result := work.New(n, 1), work.New(n, 1)
		for _, nonzeros := range []int{3, n, 3, n} {
			for k := range nonzeros {
				x.Values()[k] = float64(k + 1)
				x.Touch(k)
			}
			if x.Count() != nonzeros {
				t.Fatalf("%d marks for %d nonzeros", x.Count(), nonzeros)
			}
			o.Unload((*sparse.Vector)(result), (*sparse.Vector)(x))
			if got := result.Values()[n-nonzeros]; got != float64(nonzeros) || result.Count() != nonzeros {
				t.Fatalf("the last of %d nonzeros is %g, and %d are listed", nonzeros, got, result.Count())
			}
		}
	})
}

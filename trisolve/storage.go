package trisolve

import "github.com/blocklu/blocklu/internal/work"

// Storage is memory that several triangles share for their layouts. It suits factors
// that are replaced often and change their sizes: less memory is allocated than if each
// layout kept its own. Triangles that share one are for one goroutine at a time. The
// zero value is ready to use.
type Storage work.Arena

// Reset frees the storage for reuse; call it whenever the triangles are replaced. One
// that stays makes its layouts again as it needs them.
func (s *Storage) Reset() { (*work.Arena)(s).Reset() }

// Share makes t take its layouts from s for good. It panics if t shares another Storage.
func (t *Triangle) Share(s *Storage) {
	switch arena := (*work.Arena)(s); t.arena {
	case arena:
	case nil:
		t.arena = arena
		arena.Admit((*tenant)(t))
	default:
		panic("trisolve: the triangle already shares another Storage")
	}
}

// tenant keeps Evict out of the methods of Triangle.
type tenant Triangle

func (t *tenant) Evict() { (*Triangle)(t).dropLayouts() }

func (t *Triangle) dropLayouts() {
	for i := range t.layouts {
		t.layouts[i].hasSchedule.Store(false)
		t.layouts[i].hasLists.Store(false)
	}
}

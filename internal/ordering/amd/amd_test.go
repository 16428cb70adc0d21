package amd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type adjacency []map[int32]bool

func newAdjacency(n int) adjacency {
	a := make(adjacency, n)
	for i := range a {
		a[i] = map[int32]bool{}
	}
	return a
}

func (a adjacency) join(i, j int) {
	if i != j {
		a[i][int32(j)], a[j][int32(i)] = true, true
	}
}

func (a adjacency) graph() Graph {
	g := Graph{Start: []int32{0}}
	for _, neighbours := range a {
		first := len(g.Index)
		for j := range neighbours {
			g.Index = append(g.Index, j)
		}
		slices.Sort(g.Index[first:])
		g.Start, g.Weight, g.Releases = append(g.Start, int32(len(g.Index))), append(g.Weight, 1), append(g.Releases, None)
	}
	return g
}

// play eliminates the fronts from the explicit graph. It checks that each border
// is as stated and lies in the front's ancestors, and returns the entries of L.
func (a adjacency) play(t *testing.T, tree *Tree) (entries int) {
	t.Helper()
	for _, front := range tree.Fronts {
		border := map[int32]bool{}
		for v, f := range tree.Front {
			if f != front {
				continue
			}
			entries += len(a[v])
			for i := range a[v] {
				delete(a[i], int32(v))
				for j := range a[v] {
					a.join(int(i), int(j))
				}
				if tree.Front[i] != front {
					border[i] = true
				}
			}
		}
		if len(border) != int(tree.Border[front]) {
			t.Fatalf("front %d has a border of %d, not %d", front, len(border), tree.Border[front])
		}
		for i := range border {
			for up := front; up != tree.Front[i]; up = tree.Parent[up] {
				if up == None {
					t.Fatalf("vertex %d is not above front %d", i, front)
				}
			}
		}
	}
	return entries
}

func TestTreeOfRandomGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var o Orderer
	for trial := range 600 {
		a := newAdjacency(2 + rng.IntN(40))
		for range rng.IntN(3 * len(a)) {
			a.join(rng.IntN(len(a)), rng.IntN(len(a)))
		}
		g := a.graph()
		for v := 0; v+1 < len(a); v += 2 {
			if a[v][int32(v+1)] {
				g.Releases[v] = int32(v + 1)
			}
		}
		for range len(a) * rng.IntN(2) {
			g.Stage = append(g.Stage, rng.Int32N(4))
		}
		if trial%2 == 0 { // so that vertices are peeled
			g.Releases = nil
		}
		tree, err := o.Order(t.Context(), g)
		if err != nil {
			t.Fatal(err)
		}
		a.play(t, tree)
	}
}

func TestFill(t *testing.T) {
	const side = 24
	rng := rand.New(rand.NewPCG(2, 2))
	forest, grid := newAdjacency(side*side), newAdjacency(side*side)
	for v := 1; v < side*side; v++ {
		forest.join(v, rng.IntN(v))
		if v%side > 0 {
			grid.join(v, v-1)
		}
		if v >= side {
			grid.join(v, v-side)
		}
	}
	// A tree needs no fill, and the grid less than half that of its band.
	for limit, a := range map[int]adjacency{side*side - 1: forest, side * side * side / 2: grid} {
		tree, err := new(Orderer).Order(t.Context(), a.graph())
		if err != nil {
			t.Fatal(err)
		}
		if entries := a.play(t, tree); entries > limit {
			t.Errorf("%d entries, want at most %d", entries, limit)
		}
	}
}

func TestAWaitingVertexIsNotTakenFirst(t *testing.T) {
	a := newAdjacency(5)
	for v := range 4 {
		a.join(v, (v+1)%4)
	}
	a.join(4, 0)
	g := a.graph()
	for _, releases := range []int32{None, 4} {
		g.Releases[0] = releases
		tree, err := new(Orderer).Order(t.Context(), g)
		if err != nil || (tree.Fronts[0] == 4) != (releases == None) {
			t.Errorf("fronts %v when vertex 0 releases %d; error %v", tree.Fronts, releases, err)
		}
	}
}

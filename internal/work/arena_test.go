package work

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestArraysOfAnArenaKeepTheirContents(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var a Arena
	for range 50 {
		a.Reset()
		arrays := make([][]int32, 20)
		for k := range arrays {
			n := rng.IntN(1 << rng.IntN(14))
			if arrays[k] = ZeroedIn[int32](&a, nil, n); slices.ContainsFunc(arrays[k], func(v int32) bool { return v != 0 }) {
				t.Fatal("a zeroed array holds old contents")
			}
			Filled(arrays[k], n, int32(k))
			j := rng.IntN(k + 1)
			arrays[j] = ExtendedIn(&a, arrays[j], 3)
			Filled(arrays[j][len(arrays[j])-3:], 3, int32(j))
		}
		for k, array := range arrays {
			if slices.ContainsFunc(array, func(v int32) bool { return v != int32(k) }) {
				t.Fatalf("array %d was overwritten", k)
			}
		}
	}
}

func TestAnArenaFollowsAGrowingArrayWithoutHoarding(t *testing.T) {
	var a Arena
	const last = 16 << 20
	allocations := 0
	for n := last / 4; n <= last; n += last / 64 {
		a.Reset()
		before := slices.Clone(a.chunks)
		SizedIn[byte](&a, nil, n)
		allocations += Bit(len(before) == 0 || len(a.chunks[0].lines) != len(before[0].lines))
		if len(a.chunks) != 1 {
			t.Fatalf("%d chunks for one array of %d bytes", len(a.chunks), n)
		}
	}
	if allocations > 8 {
		t.Errorf("%d allocations", allocations)
	}
}

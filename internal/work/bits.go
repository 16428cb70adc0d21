package work

import (
	"math"
	"math/bits"
)

// NextBit returns the first or last bit of pending that is also allowed, and
// disallows it and those before it.
func NextBit(pending uint64, allowed *uint64, backward bool) int {
	if backward {
		bit := bits.Len64(pending&*allowed) - 1
		*allowed &= 1<<(bit&63) - 1
		return bit
	}
	bit := bits.TrailingZeros64(pending & *allowed)
	*allowed &= ^uint64(1) << (bit & 63)
	return bit
}

// Direction returns the bounds and step of a loop over n things.
func Direction(n int, backward bool) (first, end, step int) {
	if backward {
		return n - 1, -1, -1
	}
	return 0, n, 1
}

// RangeMask returns the bits of word w that lie in [lo, hi), which must not lie
// wholly outside it.
func RangeMask(w, lo, hi int) uint64 {
	return ^uint64(0) << (max(lo-w<<6, 0) & 63) & (^uint64(0) >> (max(w<<6+64-hi, 0) & 63))
}

// Size returns a number that orders as |v| does, with NaN as the largest. The
// maximum of such integers compiles without a branch, unlike that of floats.
func Size(v float64) uint64 { return math.Float64bits(v) << 1 }

// Magnitude is the inverse of Size.
func Magnitude(size uint64) float64 { return math.Float64frombits(size >> 1) }

// Larger returns the larger magnitude, taking NaN as the largest.
func Larger(a, b float64) float64 { return Magnitude(max(Size(a), Size(b))) }

// AtLeast is max without its care for NaN and the sign of zero.
func AtLeast(v, floor float32) float32 {
	if v < floor {
		return floor
	}
	return v
}

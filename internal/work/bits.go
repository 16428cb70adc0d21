package work

import "math/bits"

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

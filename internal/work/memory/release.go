package memory

import "unsafe"

// leastReleased is the size from which giving an array back is worth a system call.
const leastReleased = 128 << 10

// Release gives the pages of workspace, such as that of an ordering, back to the system at
// once. The factors are allocated right after it, and the collector would come too late to
// keep the two from adding up in the peak memory of the process.
//
// The contents of the arrays, up to their capacities, become unspecified, but they stay
// valid memory. The elements must hold no pointers.
func Release[T any](arrays ...[]T) {
	for _, a := range arrays {
		if bytes := Of(a); bytes >= leastReleased {
			release(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), bytes))
		}
	}
}

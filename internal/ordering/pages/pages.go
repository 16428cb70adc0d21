// Package pages gives workspace, such as that of an ordering, back to the system at once. The
// factors are allocated right after it, and the collector would come too late to keep
// the two from adding up in the peak memory of the process.
package pages

import (
	"unsafe"

	"github.com/blocklu/blocklu/internal/work/memory"
)

// leastBytes is the size from which an array is worth a system call.
const leastBytes = 128 << 10

// Release gives back the pages of arrays, up to their capacities. Their contents become
// unspecified, but they stay valid memory. The elements must hold no pointers.
func Release[T any](arrays ...[]T) {
	for _, a := range arrays {
		if bytes := memory.Of(a); bytes >= leastBytes {
			release(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), bytes))
		}
	}
}

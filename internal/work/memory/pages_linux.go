package memory

import (
	"os"
	"syscall"
	"unsafe"
)

const (
	// From these sizes on an array is worth a system call.
	leastMapped = 64 << 10
	leastHuge   = 4 << 20
	// populateWrite is MADV_POPULATE_WRITE, of Linux 5.14.
	populateWrite = 23
)

// prepare spares a new array its page faults, which cost a new process about as
// much as the arithmetic on it: a large one gets huge pages, and a smaller one has
// its pages mapped in one call. Both are hints that change no contents.
func prepare(first unsafe.Pointer, bytes int64) {
	if bytes < max(leastMapped, 2*int64(os.Getpagesize())) {
		return
	}
	advice := populateWrite
	if bytes >= leastHuge {
		advice = syscall.MADV_HUGEPAGE
	}
	advise(unsafe.Slice((*byte)(first), bytes), advice)
}

// release gives back the pages of an array, which read as zeros afterwards.
func release(array []byte) { advise(array, syscall.MADV_DONTNEED) }

// advise touches only the whole pages inside an array. A failure leaves them as they
// were, and does no harm.
func advise(array []byte, advice int) {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(&array[0]))) & (page - 1)
	if len(array)-skip >= page {
		_ = syscall.Madvise(array[skip:][:(len(array)-skip)&-page], advice)
	}
}

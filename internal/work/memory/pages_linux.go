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
// its pages mapped in one call. Both are hints that change no contents, on whole
// pages inside the array, so a failure does no harm.
func prepare(first unsafe.Pointer, bytes int64) {
	page := int64(os.Getpagesize())
	if bytes < max(leastMapped, 2*page) {
		return
	}
	skip := int64(-uintptr(first)) & (page - 1)
	pages, advice := unsafe.Slice((*byte)(first), bytes)[skip:][:(bytes-skip)&-page], populateWrite
	if bytes >= leastHuge {
		advice = syscall.MADV_HUGEPAGE
	}
	_ = syscall.Madvise(pages, advice)
}

// release touches only whole pages inside the array, which read as zeros afterwards. A
// failure leaves them as they were, and does no harm.
func release(array []byte) {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(&array[0]))) & (page - 1)
	if len(array)-skip >= page {
		_ = syscall.Madvise(array[skip:][:(len(array)-skip)&-page], syscall.MADV_DONTNEED)
	}
}

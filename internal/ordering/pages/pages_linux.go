package pages

import (
	"os"
	"syscall"
	"unsafe"
)

// release touches only whole pages inside the array, which read as zeros afterwards. A
// failure leaves them as they were, and does no harm.
func release(array []byte) {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(&array[0]))) & (page - 1)
	if len(array)-skip >= page {
		_ = syscall.Madvise(array[skip:][:(len(array)-skip)&-page], syscall.MADV_DONTNEED)
	}
}

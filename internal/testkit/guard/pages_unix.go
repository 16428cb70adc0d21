//go:build linux || darwin

package guard

import (
	"os"
	"syscall"
	"testing"
)

// guardedPages returns size bytes, whole pages, between two inaccessible pages.
func guardedPages(t testing.TB, size int) []byte {
	page := os.Getpagesize()
	all, err := syscall.Mmap(-1, 0, size+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatalf("guard: mmap: %v", err)
	}
	t.Cleanup(func() { syscall.Munmap(all) })
	inner := all[page : page+size]
	if err := syscall.Mprotect(inner, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatalf("guard: mprotect: %v", err)
	}
	return inner
}

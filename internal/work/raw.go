//go:build !purego

package work

import "unsafe"

// Raw is a slice without its length, for the few inner loops whose indices this
// module has produced itself. Their bounds checks, and the registers that those
// tie up, cost as much as their work. The purego build, which the tests also
// run, checks every index.
type Raw[T any] struct{ first *T }

// Unchecked returns the Raw form of s.
func Unchecked[T any](s []T) Raw[T] { return Raw[T]{unsafe.SliceData(s)} }

// At returns the address of element i.
func (r Raw[T]) At(i int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(r.first), uintptr(i)*unsafe.Sizeof(*r.first)))
}

// From returns the part that begins at element i, which must exist.
func (r Raw[T]) From(i int) Raw[T] { return Raw[T]{r.At(i)} }

// Window returns the n elements from i on.
func (r Raw[T]) Window(i, n int) []T { return (*[maxWindow]T)(unsafe.Pointer(r.At(i)))[:n] }

// maxWindow is the greatest length of a window.
const maxWindow = 8

// checked tells that this is the build which checks what others trust.
const checked = false

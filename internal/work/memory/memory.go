// Package memory allocates and accounts for the large arrays of a factorization.
// Go cannot recover from running out of memory, so they are counted beforehand.
package memory

import (
	"errors"
	"fmt"
	"sync/atomic"
	"unsafe"
)

// ErrLimit marks a factorization that would need more memory than it may have.
var ErrLimit = errors.New("memory limit exceeded")

// Budget counts bytes against a limit. Goroutines may share one.
type Budget struct {
	limit int64
	used  atomic.Int64
}

// Reset starts again from nothing. A limit of 0 is none.
func (b *Budget) Reset(limit int64) {
	b.limit = limit
	b.used.Store(0)
}

// Take counts bytes that are about to be used, or gives them back if negative. The
// error matches ErrLimit.
func (b *Budget) Take(bytes int64) error { return Check(b.used.Add(bytes), b.limit) }

// Used returns the bytes counted so far.
func (b *Budget) Used() int64 { return b.used.Load() }

// Check returns an error that matches ErrLimit if bytes exceeds a limit other than 0.
func Check(bytes, limit int64) error {
	if limit > 0 && bytes > limit {
		return fmt.Errorf("%w: at least %d bytes are needed, and the limit is %d", ErrLimit, bytes, limit)
	}
	return nil
}

// Of returns the bytes that the slices hold.
func Of[T any](slices ...[]T) (bytes int64) {
	for _, s := range slices {
		bytes += For[T](cap(s))
	}
	return bytes
}

// For returns the bytes of n elements.
func For[T any](n int) int64 {
	var element T
	return int64(n) * int64(unsafe.Sizeof(element))
}

// Sized returns a slice of length n with unspecified contents, in the storage of s
// if that is large enough. New storage has no headroom, and is about to be written.
func Sized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	s = make([]T, n)
	prepare(unsafe.Pointer(unsafe.SliceData(s)), For[T](n))
	return s
}

// Arena hands out slices whose total is only roughly known in advance.
type Arena[T any] struct {
	chunks        [][]T
	current, used int
	total         int // of the chunks up to current
}

// Reset takes all slices back, and makes room for the expected total.
func (a *Arena[T]) Reset(expected int, budget *Budget) error {
	a.current, a.used, a.total = 0, 0, expected
	if err := budget.Take(For[T](expected)); err != nil {
		return err
	}
	if len(a.chunks) == 0 || len(a.chunks[0]) < expected {
		clear(a.chunks)
		a.chunks = append(a.chunks[:0], Sized([]T(nil), expected))
	}
	return nil
}

// Take returns n elements with unspecified contents.
func (a *Arena[T]) Take(n int, budget *Budget) ([]T, error) {
	for a.used+n > len(a.chunks[a.current]) {
		const leastChunk, growth = 1 << 10, 8 // a new chunk adds an eighth
		size := max(n, a.total/growth, leastChunk)
		if err := budget.Take(For[T](size)); err != nil {
			return nil, err
		}
		if a.current, a.used, a.total = a.current+1, 0, a.total+size; a.current == len(a.chunks) {
			a.chunks = append(a.chunks, nil)
		}
		if len(a.chunks[a.current]) < n {
			a.chunks[a.current] = Sized([]T(nil), size)
		}
	}
	a.used += n
	return a.chunks[a.current][a.used-n : a.used], nil
}

// GiveBack takes back the last n elements of the latest slice.
func (a *Arena[T]) GiveBack(n int) { a.used -= n }

// Bytes returns the bytes held.
func (a *Arena[T]) Bytes() int64 { return Of(a.chunks...) }

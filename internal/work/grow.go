package work

// Sized returns a slice of length n with unspecified contents, in the storage
// of s if that is large enough. New storage has headroom, the more the smaller it
// is, so that a size which drifts upwards soon stops allocating.
func Sized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	if s == nil {
		return make([]T, n)
	}
	return make([]T, n, n+max(n/2, min(n+256, 1<<13)))
}

// Zeroed is Sized with every element zero.
func Zeroed[T any](s []T, n int) []T {
	s = Sized(s, n)
	clear(s)
	return s
}

// Filled is Sized with every element v.
func Filled[T any](s []T, n int, v T) []T {
	s = Sized(s, n)
	for i := range s[:min(n, 16)] {
		s[i] = v
	}
	for done := 16; done < n; {
		done += copy(s[done:], s[:min(done, 2048)])
	}
	return s
}

// Bit is 1 for true and 0 for false. It compiles without a branch, which lets
// a loop keep or drop an element by advancing its write cursor.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Entry is one off-diagonal entry of a triangular factor.
type Entry struct {
	Row, Col int32
	Value    float64
}

// Ends returns the row and column of e in a matrix or in its transpose.
func Ends(e *Entry, trans bool) (row, col int) {
	if trans {
		return int(e.Col), int(e.Row)
	}
	return int(e.Row), int(e.Col)
}

// Extended returns s with n more elements, whose contents are unspecified. It
// doubles storage that is full: the gentler growth of append would copy a large
// array many times over.
func Extended[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		s = append(make([]T, 0, 2*len(s)+n+64), s...)
	}
	return s[:len(s)+n]
}

// Ascending is Sized with the elements 0, 1, 2 and so on.
func Ascending(s []int32, n int) []int32 {
	s = Sized(s, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Roomy returns s with capacity for n more elements. New storage has room for twice
// as many.
func Roomy[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		return append(make([]T, 0, len(s)+2*n), s...)
	}
	return s
}

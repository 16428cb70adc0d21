//go:build purego

package work

// Raw is a slice whose indices only this build checks.
type Raw[T any] struct{ s []T }

// Unchecked returns the Raw form of s.
func Unchecked[T any](s []T) Raw[T] { return Raw[T]{s} }

// At returns the address of element i.
func (r Raw[T]) At(i int) *T { return &r.s[i] }

// Window returns the n elements from i on.
func (r Raw[T]) Window(i, n int) []T { return r.s[i : i+n] }

const checked = true

// From returns the part that begins at element i.
func (r Raw[T]) From(i int) Raw[T] { return Raw[T]{r.s[i:]} }

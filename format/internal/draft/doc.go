// Package draft holds the parts of a problem while a file is being read: the
// names, the entries of the matrix and the warnings. The readers of MPS and LP
// files share it. Nothing here allocates for each name or entry, and little
// holds a pointer, so the garbage collector has almost nothing to scan.
package draft

// Append is append with a capacity that doubles. The built-in one grows a large
// slice by a quarter at a time, and so copies it five times over.
func Append[T any](list []T, v T) []T {
	if len(list) == cap(list) {
		list = grow(list, len(list))
	}
	return append(list, v)
}

func grow[T any](list []T, more int) []T {
	const least = 64
	larger := make([]T, len(list), max(least, len(list)+more))
	copy(larger, list)
	return larger
}

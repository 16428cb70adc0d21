// Package draft holds the parts of a problem while a file is being read: the
// names, the entries of the matrix and the warnings. The readers of MPS and LP
// files share it. Nothing here allocates for each name or entry, and little
// holds a pointer, so the garbage collector has almost nothing to scan.
package draft

// Push appends v to a list, whose capacity grows fourfold. The built-in append
// grows a large slice by a quarter at a time, and so copies it five times over. Each
// copy takes memory, and room that is never written takes none.
func Push[T any](list *[]T, v T) {
	n := len(*list)
	if n == cap(*list) {
		*list = grow(*list, 1)
	}
	*list = (*list)[:n+1]
	(*list)[n] = v
}

// grow returns a copy with room for at least that many more elements.
func grow[T any](list []T, more int) []T {
	const least, huge = 64, 1 << 23 // beyond that, unused address space starts to matter
	room := 3 * len(list)
	if len(list) >= huge {
		room = len(list)
	}
	larger := make([]T, len(list), len(list)+max(least, room, more))
	copy(larger, list)
	return larger
}

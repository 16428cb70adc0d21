// Package enum converts small enumerations to and from their names.
package enum

import (
	"fmt"
	"slices"
	"strings"
)

// Names lists the names of the values 0, 1, … of T.
type Names[T ~uint8] []string

// Has reports whether v has a name.
func (n Names[T]) Has(v T) bool { return uint(v) < uint(len(n)) }

// String returns the name of v.
func (n Names[T]) String(v T) string {
	if !n.Has(v) {
		return fmt.Sprintf("invalid(%d)", int(v))
	}
	return n[v]
}

// Parse sets *v to the value named by text. The error calls T by what and lists
// the choices.
func (n Names[T]) Parse(v *T, what string, text []byte) error {
	k := slices.Index(n, string(text))
	if k < 0 {
		return fmt.Errorf("unknown %s %q: want one of %s", what, text, strings.Join(n, ", "))
	}
	*v = T(k)
	return nil
}

//go:build !linux && !darwin

package guard

import "testing"

// guardedPages has no inaccessible pages here; the canaries still catch writes.
func guardedPages(_ testing.TB, size int) []byte { return make([]byte, size) }

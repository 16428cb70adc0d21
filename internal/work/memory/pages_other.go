//go:build !linux

package memory

import "unsafe"

func prepare(unsafe.Pointer, int64) {}

func release([]byte) {}

// Package sweep holds the sparse inner loops of the solves: frozen triangles,
// the columns that updates append to them, and the passes that carry vectors
// into and out of pivot order.
//
// Each operation is one assembly call over a layout that this package builds
// and keeps private, which is what makes the unchecked kernels safe. Each has a
// portable form beside it. All work on a work.Vector of width 1 or 2 and add
// what they did to its State().Work.
//
// Layouts name entry i of a vector by its offset 2·(i+work.Margin). Multiplied
// by 4 or by 8, which an address can do for free, that locates the entry in a
// buffer of width 1 or 2.
package sweep

import (
	"github.com/blocklu/blocklu/internal/work"
)

// MaxLen is the length of the longest vector whose offsets fit an int32.
const MaxLen = 1<<30 - 4*work.Margin

// MaxEntries is the number of entries in a Triangle up to which, with padding,
// the counts of a schedule fit their fields.
const MaxEntries = 1<<28 - 64

func offset(i int32) int32 { return 2 * (i + work.Margin) }

// entryAt is the inverse of offset.
func entryAt(offset int32) int { return int(offset>>1) - work.Margin }

// callEntries bounds the entries that one assembly call handles, because the
// scheduler cannot preempt it.
const callEntries = 1 << 16

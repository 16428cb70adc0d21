// Package layout states, once, the data that the Go code and the generated
// kernels share. The generator reads offsets from here, and each package that
// owns one of these types has a test that holds the type to them.
//
// Like package asm, it is outside the compatibility promise.
package layout

// Margin is the number of spare entries before and after the values of a vector.
const Margin = 8

// The kinds of instruction in a schedule of package trisolve. An instruction is
// its count of entries, shifted left by OpBits, plus its kind.
const (
	OpReturn = iota
	OpSlice  // one row to a lane; a step has one entry of each
	OpLong   // one row; a step fills every lane, and LongTail single entries follow
	OpShort  // one row; a step is one entry

	OpBits = 3
)

// LongTail entries of a long row come after the sum across its lanes. They are
// those computed last, whose wait is then one operation and not the whole sum.
const LongTail = 2

// The work that the marked kernels count, in about processor cycles: for a list
// and for each of its operations, and for a stored column and each of its items.
const (
	ListWork, ListEntryWork    = 25, 8
	ColumnWork, ColumnItemWork = 40, 6
)

// A work.Entry, and the span of a list of them, in bytes.
const (
	EntrySize, EntryRow, EntryCol, EntryValue = 16, 0, 4, 8
	SpanSize, SpanEnd                         = 8, 4
)

// A stored column of package yblock, in bytes: two ranges of int32 and a scale.
const StoredSize, StoredBlocks, StoredSingles, StoredScale = 24, 0, 8, 16

// A target of an unload and a slot of an order, in package trisolve, in bytes.
const (
	TargetSize, TargetValues, TargetList   = 40, 0, 8
	TargetCount, TargetDrop, TargetLargest = 16, 24, 32

	SlotSize, SlotScale, SlotOwner = 16, 0, 8
)

// A graph, a node and an arc of package basis/internal/linked, in bytes.
const (
	GraphNodes, GraphArcs, GraphMarks, GraphSummary, GraphBlocks = 0, 24, 48, 72, 80
	GraphActive, GraphUpdateWord, GraphDrop                      = 96, 144, 152
	GraphSteps, GraphCarried, GraphCount, GraphLargest           = 160, 168, 176, 184

	SliceSize = 24

	NodeSize, NodeScale, NodeOwner, NodeFirst = 40, 8, 16, 24
	ArcSize, ArcTarget, ArcNext, ArcValue     = 24, 0, 8, 16
	KeptSize, KeptValue                       = 16, 8
)

// An entry of U in package basis/internal/bgr, in bytes.
const UpperSize, UpperLine, UpperValue, UpperNext = 24, 0, 8, 16

// A kernels.Step, in bytes, and its kinds.
const StepSize, StepKind, StepColumn, StepC, StepS = 24, 0, 4, 8, 16

// The kinds of kernels.Step.
const (
	Eliminates = iota
	SwapsAndEliminates
	Rotates
	EliminatesBack
	SwapsAndEliminatesBack
)

// Lanes is the number of right-hand sides that are solved together.
const Lanes = 16

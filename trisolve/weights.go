package trisolve

// The weights by which this package counts work, in about processor cycles.
// BenchmarkWork in bench/internal/replay shows how well they fit: it reports the time of
// a unit of work in each phase.

// Predicting a path: the work of each path for a row and for an entry, and the
// share of the making of a layout that one solve is charged.
const (
	markedRow, markedEntry = 28, 8
	slicedRow, slicedEntry = 5, 1.5
	layoutShare            = 0.7
)

// Making a schedule: for the call, for each row, for each row with entries, and
// for each entry.
const scheduleWork, scheduleRowWork, scheduleBusyWork, scheduleEntryWork = 300, 4, 35, 14

// Running one: beyond its entries, for each lane of a slice and for a row alone.
const laneWork, loneRowWork = 3, 10

// A dense corner: for each row, and the entries of the square that one unit covers.
const cornerRowWork, cornerEntriesPerWork = 10, 6

// Moving a vector: for each listed or marked entry, and for a marked unload.
const listedEntryWork, unloadWork = 10, 100

package markowitz

// The weights by which this package counts work, in about processor cycles.
// BenchmarkWork in bench/internal/replay shows how well they fit: it reports the time of
// a unit of work in each phase.

// Before any pivot: for each column; for each that is no slack, and for its entries.
const columnWork, linkColumnWork, linkEntryWork = 15, 25, 6

// Singletons: for each pivot, and for each entry of L and U.
const singletonWork, singletonEntryWork = 70, 8

// Loading the nucleus: for each row of the matrix, for each row and column of the
// nucleus, and for each entry.
const loadRowWork, loadLineWork, loadEntryWork = 2, 50, 12

// Giving an entry of L or U its places.
const renumberWork = 3

// Searching: for a column and for each of its entries; likewise for a row; and for
// finding and testing one value of a row.
const (
	searchColumnWork, searchColumnEntryWork = 30, 3
	searchRowWork, searchRowEntryWork       = 20, 3
	valueWork                               = 40
)

// An elimination: for the pivot, for each other row of its column and column of its
// row, and for each entry where those cross. A column that is updated also costs
// scanEntryWork for each entry, less oneRowSaving if there is one multiplier, and
// dropWork for each entry that is dropped when some cancel.
const (
	pivotWork, pivotRowWork, pivotColumnWork, updateEntryWork = 150, 45, 80, 10
	scanEntryWork, oneRowSaving, dropWork                     = 2, 30, 30
)

// A front: for testing whether a line is closed; for each row, and for each of its
// entries in the panel; for each other column, and for each of its entries that is
// split off, copied, or goes to U; and the multiplications that one unit covers.
const (
	closedWork                                    = 4
	frontRowWork, panelEntryWork                  = 20, 10
	frontColumnWork                               = 100
	frontSplitWork, frontCopyWork, frontUpperWork = 4, 2, 8
	frontProductsPerWork                          = 4
)

// The dense finish: for each entry, and the pivots for which that grows by one.
const denseEntryWork, densePivotsPerWork = 6, 12

// Rook pivoting: for reading one value of a row, and for each entry when all rows
// are measured.
const rookValueWork, rookEntryWork = 4, 3

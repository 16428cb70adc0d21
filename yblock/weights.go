package yblock

// The weights by which a Store counts work, in about processor cycles, and so
// chooses between going by columns and by rows. BenchmarkWork in package basis
// shows how well they fit: it reports the time of a unit of work in each phase.
const (
	passColumnWork, passItemWork = 35, 2 // a dense pass over a column, and over each block or packed entry
	deadColumnWork               = 2     // passing a killed column
	stageWork, stageItemWork     = 50, 10
	scannedPerWork               = 2   // entries of a dense vector that a unit of work scans
	searchWork                   = 100 // finding one entry of a column
	indexWork                    = 20  // entering one entry in the row index
	rowStepWork                  = 3   // following one entry of the row index
)

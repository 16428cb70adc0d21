package basis

// The weights by which a Basis counts work, in about processor cycles. Packages
// trisolve, yblock and markowitz have their own. BenchmarkWork in bench/internal/replay
// shows how well they all fit: it reports the time of a unit of work in each phase,
// and the policies are right as long as those agree.

// Factorizing, beyond the elimination: for each row; for each row and each entry of
// linked factors; and for each entry of B that a caller's factorization is given.
const (
	restartRowWork             = 20
	linkRowWork, linkEntryWork = 12, 20
	blackBoxWork               = 200
)

// Updating: Forrest-Tomlin and the product form; and for each row of a dense C,
// beyond half its order.
const updateWork, etaWork, complementRowWork = 200, 50, 40

// A linked solve: for the call, for an arc, and for a nonzero of the result; and
// carrying the updates, for each of their backward arcs.
const linkedCall, linkedArc, linkedNonzero, linkedCarried = 150, 12, 20, 28

// A product with B, for each entry; and passing one eta of the product form.
const productEntryWork, etaPassWork = 4, 3

// Choosing a layout.
const (
	// A dense solve, for each row and for every two entries.
	denseRowWork, denseEntryPairWork = 5, 3
	// What the calls of a solve on frozen triangles take beyond those of a linked one,
	// for Forrest-Tomlin and with a dense C.
	orderedCallWork, complementCallWork = 600, 4000
	// What sorting an entry into layouts takes beyond linking it.
	sortEntryWork = 40
	// A change of layout, for each row and for as many as changeRows more.
	changeRowWork, changeRows = 200, 500
	// The first change from linked factors takes so many times as much, for new memory.
	firstChange = 4
)

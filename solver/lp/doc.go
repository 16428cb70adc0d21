// Package lp solves sparse linear programs by the simplex method, on the
// changing factors of package basis.
//
// Solve answers one problem. A Solver keeps a problem, takes edits, and solves
// again from where it was. Every status that either returns has been confirmed
// by model.Problem.Check on the unscaled data.
package lp

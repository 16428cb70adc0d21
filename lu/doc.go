// Package lu factorizes a sparse matrix of any shape and rank, A = L·U, and
// keeps the factors up to date as rows and columns change.
//
// For an m×n matrix of rank r, L is m×m, nonsingular, and built from bounded
// multipliers. U is m×n, its last m−r rows are zero, and it is upper
// trapezoidal once its columns are put in pivot order. The permutations are
// part of L and U, so every vector is indexed as the caller indexes A, except
// the one between L and U, which is in pivot order.
//
// There are two kinds of solve. [Factor.SolveTo] takes slices, checks its
// answer against A, and says when there is none. [Factor.Solve] and its
// relatives work in place on a [sparse.Vector], check nothing, allocate
// nothing once warm, and cost in proportion to the nonzeros they meet.
//
// The methods follow Gill, Murray, Saunders and Wright, Maintaining LU factors
// of a general sparse matrix (1987), as Saunders' notes on LUSOL describe them.
package lu

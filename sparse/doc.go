// Package sparse holds the data that the other packages exchange: an immutable
// compressed-column [Matrix], a packed [Column], and a [Vector] that knows its
// nonzeros. Matrix and Vector satisfy gonum's mat.Matrix.
//
// A Matrix multiplies dense and sparse vectors, and makes new matrices by
// selection, permutation, scaling, sum and product. A [Pattern] changes the values
// of a matrix in place. [Operator] and [Preconditioner] connect a matrix and its
// factors to gonum's iterative solvers.
package sparse

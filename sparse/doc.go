// Package sparse holds the data that the other packages exchange: an immutable
// compressed-column Matrix, a packed Column, and a Vector that knows its
// nonzeros. Matrix and Vector satisfy gonum's mat.Matrix.
package sparse

// Package blocklu is the way into this module, and has no code of its own. The
// module factorizes a sparse matrix once, and keeps solving with it while its
// columns change. That is the engine inside simplex and active-set solvers. The
// factors stay frozen between factorizations, so they are laid out for AVX2 and
// AVX-512. There is no cgo, and other processors run portable Go.
//
// # Where to start
//
// To solve an optimization problem:
//
//   - [github.com/blocklu/blocklu/model] builds a linear or quadratic program, and checks a result.
//   - [github.com/blocklu/blocklu/solver/lp] solves linear programs, and solves them again after edits.
//   - [github.com/blocklu/blocklu/solver/qp] solves quadratic programs.
//
// To solve linear systems:
//
//   - [github.com/blocklu/blocklu/sparse] has the matrices and vectors that all packages exchange.
//   - [github.com/blocklu/blocklu/lu] factorizes a matrix of any shape and rank.
//   - [github.com/blocklu/blocklu/ldl] factorizes a symmetric matrix, definite or not.
//
// To write a solver of your own:
//
//   - [github.com/blocklu/blocklu/basis] solves with a square matrix whose columns are replaced.
//   - [github.com/blocklu/blocklu/kkt] solves with the KKT matrix of an active-set method.
//   - [github.com/blocklu/blocklu/border] adds rows and columns to any factorization.
//
// To build an update or a preconditioner from parts:
//
//   - [github.com/blocklu/blocklu/trisolve] solves repeatedly with a frozen triangular matrix.
//   - [github.com/blocklu/blocklu/yblock] stores the columns that updates add.
//   - [github.com/blocklu/blocklu/schur] updates the factors of a small matrix.
//   - [github.com/blocklu/blocklu/kernels] has the vector operations, and chooses the instruction set.
//
// To read and write files:
//
//   - [github.com/blocklu/blocklu/format/cplexlp] and [github.com/blocklu/blocklu/format/mps] are for models.
//   - [github.com/blocklu/blocklu/format/matrixmarket] and [github.com/blocklu/blocklu/format/rb] are for matrices.
//   - [github.com/blocklu/blocklu/format/trace] is for sequences of simplex pivots.
//
// The command [github.com/blocklu/blocklu/cmd/blocklu] solves, factorizes and
// converts such files, and times the library beside others. The folder examples has
// programs to start from, and the manual begins at docs/tutorial.md.
//
// # Conventions
//
// Values are float64, and rows and columns count from 0. The zero value of every
// Options type is a good default.
//
// Misuse, such as a wrong length, panics. Bad data, such as a NaN or a singular
// matrix, gives an error for [errors.Is], and a refused update leaves the factors as
// they were.
//
// Decisions go by counted work and never by the clock, so a run without a time limit
// repeats exactly on the same instruction set.
//
// Exported names keep working in later releases, except those of package asm.
package blocklu

// Package trisolve solves repeatedly with a sparse triangular matrix whose
// pattern does not change.
//
// Because the triangle is frozen, it can be laid out for the processor once.
// The sliced layout sorts the rows into levels, each of which depends only on
// earlier ones, and groups rows of one level and similar length, one to a vector
// lane. It has no branch that depends on the data, and fills the lanes with
// gather instructions where those are fast and with plain loads elsewhere (see
// kernels.Gathers). The hypersparse layout goes column by column, led by a
// bitset, at a cost that follows the nonzeros of the result. Each layout is
// built when it is first used.
//
// Start with [New] and [Triangle.SolveTo]. A [Product] solves with several
// triangles, permutations and scalings at once, as a preconditioner does. A
// program that keeps its own factorization up to date works on a sparse.Vector
// in pivot order, and uses an [Order] to carry vectors there and back.
package trisolve

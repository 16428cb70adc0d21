// Package ldl factorizes a sparse symmetric matrix, definite or not:
//
//	A = L·D·Lᵀ,
//
// where D has 1×1 and 2×2 blocks on its diagonal, and L is a unit lower
// triangle whose rows are permuted and scaled by powers of two. The factors
// give the inertia and the rank of A, and solve with A or with L, D and Lᵀ
// separately, so that they can be the base of a bordered matrix.
//
// The method is multifrontal (Duff and Reid, 1983), with threshold pivoting and
// delayed pivots, in an approximate minimum degree order, with nested dissection
// above it where that pays. It is built for KKT matrices: a weighted matching
// tells the ordering which small diagonal entries need a partner.
package ldl

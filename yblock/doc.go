// Package yblock stores the columns that a block-LU update adds: the matrices
// Y and Z of Eldersveld and Saunders (1992).
//
// The paper stores a whole column dense once 40% of it is nonzero, and packed
// otherwise. Here the choice is made for each group of four rows, which is
// dense when at least half of it is nonzero. The nonzeros of these columns
// crowd together, so one column profits from both forms. A product with all
// columns is one kernel call, and a transposed product with a very sparse
// vector reads only the rows that it needs.
//
// A Block is such a matrix, whose columns come and go. Under it lies a Store,
// which also serves for the spikes and etas of the Forrest-Tomlin and product-form
// updates.
package yblock

// Package kernels provides dense and packed float64 vector operations in
// AVX-512, AVX2 and portable Go, chosen at run time.
//
// Every function checks its arguments and panics on misuse before it touches
// any data. No operation allocates once warm, and all may run concurrently on
// separate outputs. An output must not overlap another argument. Long operations
// are cut into pieces so that they do not hold up the garbage collector.
//
// Results can differ in the last bits between instruction sets, which sum in
// different orders, but they repeat exactly on one set whatever the alignment
// of the data. Zeros get no special treatment: 0·Inf is NaN, and a NaN reaches
// the results that depend on it and no others.
//
// The variable BLOCKLU_ISA (avx512, avx2 or generic) caps the instruction set,
// and the build tag purego leaves the assembly out.
package kernels

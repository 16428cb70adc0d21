// Package kernels times package kernels, the dense LU and package schur, by size
// and instruction set, beside gonum and, with the build tag openblas, OpenBLAS.
// docs/kernels.md has the commands and the figures.
package kernels

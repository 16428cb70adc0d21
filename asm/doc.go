// Package asm holds the assembly that the programs in gen write. Regenerate it
// with go generate ./gen/...
//
// Nothing here checks its arguments or the processor, and nothing can be
// preempted. The package is outside the module's compatibility promise: use
// package kernels instead. Matrices are column-major, and strides and lengths
// count elements.
package asm

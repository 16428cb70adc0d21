// Package model describes linear and quadratic programs,
//
//	minimize or maximize  Offset + cᵀx + ½xᵀHx
//	subject to            RowLower ≤ Ax ≤ RowUpper,  Lower ≤ x ≤ Upper,
//
// and their answers. A Problem is filled in directly, put together with a
// Builder, or read by package mps. The solvers return a Result, and
// Problem.Check confirms it from the unscaled data alone.
package model

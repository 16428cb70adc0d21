// Package mps reads and writes linear and quadratic programs as MPS and QPS
// files, and their bases as MPS basis files.
//
// The fixed and the free form are told apart without a flag. Where programs
// disagree on what a file means, Read follows one documented rule and returns a
// warning; docs/formats.md lists the rules.
package mps

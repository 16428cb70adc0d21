// Package api holds the record of everything that a release promises, in
// api.txt, and the test that compares the module with it.
package api

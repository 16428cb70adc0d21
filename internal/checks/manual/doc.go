// Package manual has only tests: that the Go code in the README and in docs/
// runs, and that their links and names lead somewhere.
package manual

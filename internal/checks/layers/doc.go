// Package layers has only a test, which holds the imports of this module to the
// floors of docs/architecture.md.
package layers

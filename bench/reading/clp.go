//go:build cgo && (peers || clp)

package main

// #cgo pkg-config: clp
// #include <Clp_C_Interface.h>
import "C"

// The process ends after one reading, so nothing is freed.
func init() {
	peers["Clp"] = func(path string) int {
		const keepNames, ignoreErrors = 1, 0
		problem := C.Clp_newModel()
		C.Clp_setLogLevel(problem, 0)
		if C.Clp_readMps(problem, C.CString(path), keepNames, ignoreErrors) != 0 {
			return -1
		}
		return int(C.Clp_numberColumns(problem))
	}
}

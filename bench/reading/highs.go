//go:build cgo && (peers || highs)

package main

// #cgo CFLAGS: -I/usr/local/include/highs -I/usr/include/highs
// #cgo LDFLAGS: -lhighs
// #include <interfaces/highs_c_api.h>
import "C"

// The process ends after one reading, so nothing is freed.
func init() {
	peers["HiGHS"] = func(path string) int {
		highs := C.Highs_create()
		C.Highs_setBoolOptionValue(highs, C.CString("output_flag"), 0)
		if C.Highs_readModel(highs, C.CString(path)) < 0 {
			return -1
		}
		return int(C.Highs_getNumCol(highs))
	}
}

//go:build cgo && (peers || lusol)

package peer

// #cgo LDFLAGS: -llpsolve55_pic -lcolamd -ldl -lm
// #include "job.h"
import "C"

func init() { lusol.link(C.adapter(C.replay_lusol)) }

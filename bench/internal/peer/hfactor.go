//go:build cgo && (peers || highs)

package peer

// #cgo CXXFLAGS: -I/usr/local/include/highs -I/usr/include/highs
// #cgo LDFLAGS: -lhighs
// #include "job.h"
import "C"

func init() { hfactor.link(C.adapter(C.replay_hfactor)) }

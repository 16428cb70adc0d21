//go:build cgo && (peers || basiclu)

package peer

// #cgo LDFLAGS: -lbasiclu -lm
// #include "job.h"
import "C"

func init() { basiclu.link(C.adapter(C.replay_basiclu)) }

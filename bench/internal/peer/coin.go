//go:build cgo && (peers || coin)

package peer

// #cgo pkg-config: coinutils
// #cgo LDFLAGS: -ldl
// #include "job.h"
import "C"

func init() { coin.link(C.adapter(C.replay_coin)) }

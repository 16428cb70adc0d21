//go:build !cgo || !mumps

package main

import (
	"errors"

	"github.com/blocklu/blocklu/sparse"
)

var errNoPeer = errors.New("built without the tag mumps")

func newPeer(*sparse.Matrix) (solver, error) { return nil, errNoPeer }

func peerName() string { return "no peer: " + errNoPeer.Error() }

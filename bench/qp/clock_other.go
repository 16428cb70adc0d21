//go:build !unix

package main

import "time"

var began = time.Now()

// processorTime falls back on the time since the process began.
func processorTime() time.Duration { return time.Since(began) }

// Package cputest runs a test or benchmark on every code path that this
// machine can execute. Such tests must not call t.Parallel.
package cputest

import (
	"testing"

	"github.com/blocklu/blocklu/internal/cpu"
)

// Runner is *testing.T or *testing.B.
type Runner[T any] interface {
	testing.TB
	Run(name string, f func(T)) bool
}

// EachISA runs f once for each available instruction set.
func EachISA[T Runner[T]](t T, f func(T)) {
	for _, isa := range cpu.Available() {
		run(t, isa.String(), isa, cpu.Gathers(), f)
	}
}

// EachPath is EachISA with every vector set run twice: without and with gathers.
func EachPath[T Runner[T]](t T, f func(T)) {
	for _, isa := range cpu.Available() {
		run(t, isa.String(), isa, false, f)
		if isa != cpu.Generic {
			run(t, isa.String()+"+gather", isa, true, f)
		}
	}
}

func run[T Runner[T]](t T, name string, isa cpu.ISA, gathers bool, f func(T)) {
	defer cpu.UseGathers(cpu.UseGathers(gathers))
	defer cpu.Use(cpu.Active())
	if err := cpu.Use(isa); err != nil {
		t.Fatal(err)
	}
	t.Run(name, f)
}

// Package cpu chooses the instruction set that every kernel of the module runs
// on, and whether gather instructions are worth using.
package cpu

import (
	"fmt"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// ISA is an instruction set. A processor that has one has all lower ones.
type ISA uint8

const (
	// Generic is portable Go.
	Generic ISA = iota
	// AVX2 is AVX2 with FMA, BMI1, BMI2, LZCNT and POPCNT.
	AVX2
	// AVX512 adds AVX-512 F, DQ, VL and BW.
	AVX512
)

// added lists the features that each set needs beyond the one below it. A test
// holds every instruction of package asm to these. A missing feature need not
// fault: a processor without LZCNT runs it as BSR, which gives another result.
var added = [...][]cpuid.FeatureID{
	AVX2:   {cpuid.CMOV, cpuid.SSE, cpuid.AVX, cpuid.AVX2, cpuid.FMA3, cpuid.BMI1, cpuid.BMI2, cpuid.LZCNT, cpuid.POPCNT},
	AVX512: {cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL, cpuid.AVX512BW},
}

// required returns all the features that s needs.
func (s ISA) required() []cpuid.FeatureID { return slices.Concat(added[:s+1]...) }

var names = [...]string{Generic: "generic", AVX2: "avx2", AVX512: "avx512"}

// String returns "generic", "avx2" or "avx512".
func (s ISA) String() string {
	if s > AVX512 {
		return fmt.Sprintf("ISA(%d)", uint8(s))
	}
	return names[s]
}

// MarshalText returns the name that String gives.
func (s ISA) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText accepts the names that String gives, in either case.
func (s *ISA) UnmarshalText(text []byte) error {
	for isa, name := range names {
		if strings.EqualFold(strings.TrimSpace(string(text)), name) {
			*s = ISA(isa)
			return nil
		}
	}
	return fmt.Errorf("unknown instruction set %q: want avx512, avx2 or generic", text)
}

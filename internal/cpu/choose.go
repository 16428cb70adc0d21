package cpu

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrUnsupported reports an instruction set that cannot run here.
var ErrUnsupported = errors.New("instruction set is not available")

// Machine is all that the choice depends on.
type Machine struct {
	Brand         string
	Intel         bool
	Family, Model int

	Assembly bool // the build contains the assembly kernels

	AVX2, FMA, BMI1, BMI2, POPCNT         bool
	AVX512F, AVX512DQ, AVX512VL, AVX512BW bool

	// SavesYMM and SavesZMM say whether the operating system keeps those
	// registers across a context switch.
	SavesYMM, SavesZMM bool

	OS      string // as runtime.GOOS
	Release string // of the kernel; needed on darwin only

	EnvISA    string // $BLOCKLU_ISA
	EnvGather string // $BLOCKLU_GATHER
}

// Choice is what Choose decides.
type Choice struct {
	Best     ISA    // the highest set that may be used
	Limit    string // why no higher one may; empty for AVX512
	Gathers  bool   // whether to use gather and scatter instructions
	Warnings []string
}

// Choose decides how to run on m.
func Choose(m Machine) Choice {
	var c Choice
	c.Best, c.Limit = m.highest()
	if m.EnvISA != "" {
		var limit ISA
		if err := limit.UnmarshalText([]byte(m.EnvISA)); err != nil {
			c.Warnings = append(c.Warnings, "BLOCKLU_ISA is ignored: "+err.Error())
		} else if limit < c.Best {
			c.Best, c.Limit = limit, "BLOCKLU_ISA is "+limit.String()
		}
	}
	c.Gathers = m.fastGathers()
	switch strings.ToLower(m.EnvGather) {
	case "", "auto":
	case "on", "1":
		c.Gathers = true
	case "off", "0":
		c.Gathers = false
	default:
		c.Warnings = append(c.Warnings, fmt.Sprintf("BLOCKLU_GATHER is ignored: %q is not on, off or auto", m.EnvGather))
	}
	return c
}

// Allows returns nil if isa may be used, and otherwise the reason.
func (c Choice) Allows(isa ISA) error {
	switch {
	case isa > AVX512:
		return fmt.Errorf("%v: %w", isa, ErrUnsupported)
	case isa > c.Best:
		return fmt.Errorf("%v: %w: %s", isa, ErrUnsupported, c.Limit)
	}
	return nil
}

func (m Machine) highest() (isa ISA, limit string) {
	switch {
	case !m.Assembly:
		return Generic, "this build has no assembly (it needs amd64 without the purego tag)"
	case !(m.AVX2 && m.FMA && m.BMI1 && m.BMI2 && m.POPCNT):
		return Generic, "the processor lacks AVX2, FMA, BMI1, BMI2 or POPCNT"
	case !m.SavesYMM:
		return Generic, "the operating system has not enabled AVX"
	case !(m.AVX512F && m.AVX512DQ && m.AVX512VL && m.AVX512BW):
		return AVX2, "the processor lacks AVX-512 F, DQ, VL or BW, or they are disabled"
	case !m.SavesZMM:
		return AVX2, "the operating system has not enabled AVX-512"
	case m.OS == "darwin" && !darwinKeepsMasks(m.Release):
		return AVX2, "macOS before 12.2 corrupts the AVX-512 mask registers on a signal"
	}
	return AVX512, ""
}

// darwinKeepsMasks reports whether release is Darwin 21.3 (macOS 12.2) or later.
func darwinKeepsMasks(release string) bool {
	var major, minor int
	if _, err := fmt.Sscanf(release, "%d.%d", &major, &minor); err != nil {
		return false
	}
	return major > 21 || major == 21 && minor >= 3
}

// slowGatherModels are the Intel family 6 models whose gathers are microcoded,
// from the start or since the fix for Downfall (gather data sampling). A guest
// cannot tell whether the fix is loaded, so it is assumed to be.
var slowGatherModels = []int{
	0x3c, 0x3f, 0x45, 0x46, // Haswell
	0x4e, 0x5e, 0x55, // Skylake, Cascade Lake, Cooper Lake
	0x8e, 0x9e, 0xa5, 0xa6, // Kaby, Coffee, Whiskey, Amber and Comet Lake
	0x6a, 0x6c, 0x7d, 0x7e, // Ice Lake
	0x8c, 0x8d, 0xa7, // Tiger Lake, Rocket Lake
}

// fastGathers is false for every other maker: on AMD Zen a gather is slower
// than the loads it replaces.
func (m Machine) fastGathers() bool {
	return m.Intel && !(m.Family == 6 && slices.Contains(slowGatherModels, m.Model))
}

package cpu

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// ErrUnsupported reports an instruction set that cannot run here.
var ErrUnsupported = errors.New("instruction set is not available")

// Machine is all that the choice depends on.
type Machine struct {
	Brand         string
	Intel         bool
	Family, Model int

	Assembly bool // the build contains the assembly kernels

	// Features are those that the processor has. The vector extensions are among
	// them only if the operating system keeps their registers across a context switch.
	Features []cpuid.FeatureID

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
	if !m.Assembly {
		return Generic, "this build has no assembly (it needs amd64 without the purego tag)"
	}
	for _, isa := range []ISA{AVX2, AVX512} {
		if missing := m.lacks(isa); missing != "" {
			return isa - 1, "the processor or the operating system does not offer " + missing
		}
	}
	if m.OS == "darwin" && !darwinKeepsMasks(m.Release) {
		return AVX2, "macOS before 12.2 corrupts the AVX-512 mask registers on a signal"
	}
	return AVX512, ""
}

// lacks names the features that isa requires and m does not have.
func (m Machine) lacks(isa ISA) string {
	var names []string
	for _, f := range isa.required() {
		if !slices.Contains(m.Features, f) {
			names = append(names, f.String())
		}
	}
	return strings.Join(names, ", ")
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

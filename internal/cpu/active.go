package cpu

import (
	"os"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/klauspost/cpuid/v2"
)

var (
	machine = detect()
	choice  = Choose(machine)

	active  atomic.Uint32
	gathers atomic.Bool
)

func init() {
	active.Store(uint32(choice.Best))
	gathers.Store(choice.Gathers)
}

// Active returns the instruction set in use. In a build without assembly it is
// a constant, and the compiler drops the other branches of a switch on it.
func Active() ISA {
	if !assembly {
		return Generic
	}
	return ISA(active.Load())
}

// Vectorized reports whether the assembly kernels are in use.
func Vectorized() bool { return Active() != Generic }

// Gathers reports whether to use gather and scatter instructions. It is false
// while Active is Generic.
func Gathers() bool { return Active() != Generic && gathers.Load() }

// Best returns the highest instruction set that Use accepts.
func Best() ISA { return choice.Best }

// Available returns the sets that Use accepts, from Generic up.
func Available() []ISA { return []ISA{Generic, AVX2, AVX512}[:choice.Best+1] }

// Host returns this machine and the choice made for it at start-up.
func Host() (Machine, Choice) { return machine, choice }

// Use makes isa the active set, or returns an error that wraps ErrUnsupported.
func Use(isa ISA) error {
	if err := choice.Allows(isa); err != nil {
		return err
	}
	active.Store(uint32(isa))
	return nil
}

// UseGathers overrides the gather policy and returns the previous setting.
func UseGathers(on bool) (was bool) { return gathers.Swap(on) }

func detect() Machine {
	c := &cpuid.CPU
	return Machine{
		Brand: c.BrandName, Intel: c.VendorID == cpuid.Intel, Family: c.Family, Model: c.Model,
		Assembly: assembly,
		Features: slices.DeleteFunc(AVX512.required(), func(f cpuid.FeatureID) bool { return !c.Has(f) }),
		OS:       runtime.GOOS, Release: kernelRelease(),
		EnvISA: os.Getenv("BLOCKLU_ISA"), EnvGather: os.Getenv("BLOCKLU_GATHER"),
	}
}

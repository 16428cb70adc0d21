package kernels

import "github.com/blocklu/blocklu/internal/cpu"

// ISA is an instruction set. It implements fmt.Stringer, and
// encoding.TextMarshaler and TextUnmarshaler, with the names generic, avx2 and
// avx512.
type ISA = cpu.ISA

// The instruction sets, in rising order.
const (
	Generic ISA = cpu.Generic // portable Go
	AVX2    ISA = cpu.AVX2    // AVX2 with FMA, BMI1, BMI2, LZCNT and POPCNT
	AVX512  ISA = cpu.AVX512  // AVX-512 F, DQ, VL and BW as well
)

// ErrUnsupported reports an instruction set that the processor, the operating
// system, the build or the variable BLOCKLU_ISA rules out.
var ErrUnsupported = cpu.ErrUnsupported

// Active returns the instruction set in use. It starts as Best.
func Active() ISA { return cpu.Active() }

// Best returns the highest instruction set that Use accepts.
func Best() ISA { return cpu.Best() }

// Use switches the whole module to isa, or returns an error that wraps
// ErrUnsupported and changes nothing. Call it before building factors: they are
// laid out for the set that is active at the time.
func Use(isa ISA) error { return cpu.Use(isa) }

// Gathers reports whether gather and scatter instructions are in use. By
// default they are not on processors where they are slow: AMD, Haswell, and the
// Intel models affected by Downfall.
func Gathers() bool { return cpu.Gathers() }

// UseGathers overrides that default, as BLOCKLU_GATHER=on or off does at
// start-up. It has no effect on Generic.
func UseGathers(on bool) { cpu.UseGathers(on) }

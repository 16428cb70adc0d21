package cpu

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/cpuid/v2"
)

func sapphireRapids() Machine {
	return Machine{
		Intel: true, Family: 6, Model: 0x8f, Assembly: true, OS: "linux",
		Features: AVX512.required(),
	}
}

func without(f cpuid.FeatureID) func(*Machine) {
	return func(m *Machine) {
		m.Features = slices.DeleteFunc(m.Features, func(g cpuid.FeatureID) bool { return g == f })
	}
}

func TestChooseISA(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Machine)
		want   ISA
	}{
		"everything":        {func(*Machine) {}, AVX512},
		"purego":            {func(m *Machine) { m.Assembly = false }, Generic},
		"no AVX2":           {without(cpuid.AVX2), Generic},
		"AVX2 without FMA":  {without(cpuid.FMA3), Generic},
		"no BMI1":           {without(cpuid.BMI1), Generic},
		"no BMI2":           {without(cpuid.BMI2), Generic},
		"no LZCNT":          {without(cpuid.LZCNT), Generic},
		"no POPCNT":         {without(cpuid.POPCNT), Generic},
		"AVX off in the OS": {without(cpuid.AVX), Generic},
		"no F":              {without(cpuid.AVX512F), AVX2},
		"no DQ":             {without(cpuid.AVX512DQ), AVX2},
		"no VL":             {without(cpuid.AVX512VL), AVX2},
		"no BW":             {without(cpuid.AVX512BW), AVX2},
		"macOS 11":          {func(m *Machine) { m.OS, m.Release = "darwin", "20.6.0" }, AVX2},
		"macOS 12.1":        {func(m *Machine) { m.OS, m.Release = "darwin", "21.2.0" }, AVX2},
		"macOS 12.2":        {func(m *Machine) { m.OS, m.Release = "darwin", "21.3.0" }, AVX512},
		"macOS 13":          {func(m *Machine) { m.OS, m.Release = "darwin", "22.1.0" }, AVX512},
		"macOS unknown":     {func(m *Machine) { m.OS = "darwin" }, AVX2},
		"capped":            {func(m *Machine) { m.EnvISA = "AVX2" }, AVX2},
		"capped to generic": {func(m *Machine) { m.EnvISA = "generic" }, Generic},
		"a cap never lifts": {func(m *Machine) { m.EnvISA, m.Features = "avx512", AVX2.required() }, AVX2},
	} {
		m := sapphireRapids()
		c.change(&m)
		got := Choose(m)
		if got.Best != c.want || got.Allows(c.want) != nil {
			t.Errorf("%s: chose %v, want %v", name, got.Best, c.want)
		}
		if err := got.Allows(c.want + 1); !errors.Is(err, ErrUnsupported) || strings.HasSuffix(err.Error(), ": ") {
			t.Errorf("%s: forcing %v gives %v", name, c.want+1, err)
		}
	}
}

func TestChooseGathers(t *testing.T) {
	for _, c := range []struct {
		name string
		m    Machine
		want bool
	}{
		{"Sapphire Rapids", sapphireRapids(), true},
		{"Zen 3", Machine{Family: 0x19, Model: 1}, false},
		{"Cascade Lake", Machine{Intel: true, Family: 6, Model: 0x55}, false},
		{"Ice Lake", Machine{Intel: true, Family: 6, Model: 0x6a}, false},
		{"forced on", Machine{Family: 0x19, EnvGather: "on"}, true},
		{"forced off", Machine{Intel: true, Family: 6, Model: 0x8f, EnvGather: "OFF"}, false},
	} {
		if got := Choose(c.m).Gathers; got != c.want {
			t.Errorf("%s: gathers %t, want %t", c.name, got, c.want)
		}
	}
}

func TestMisspeltVariablesWarn(t *testing.T) {
	m := sapphireRapids()
	m.EnvISA, m.EnvGather = "sse", "maybe"
	if c := Choose(m); c.Best != AVX512 || !c.Gathers || len(c.Warnings) != 2 {
		t.Errorf("got %+v", c)
	}
}

func TestUse(t *testing.T) {
	defer Use(Active())
	defer UseGathers(UseGathers(true))
	for _, isa := range Available() {
		if err := Use(isa); err != nil || Active() != isa || Gathers() != (isa != Generic) {
			t.Errorf("Use(%v): error %v, active %v, gathers %t", isa, err, Active(), Gathers())
		}
	}
	if err := Use(Best() + 1); !errors.Is(err, ErrUnsupported) || Active() != Best() {
		t.Errorf("Use above the best: error %v, active %v", err, Active())
	}
}

// TestDetection keeps a run on an emulated processor from passing on the wrong
// code path.
func TestDetection(t *testing.T) {
	want := os.Getenv("BLOCKLU_EXPECT_ISA")
	if want == "" {
		t.Skip("BLOCKLU_EXPECT_ISA is not set")
	}
	if Best().String() != want {
		t.Errorf("detected %v (%s), want %s", Best(), choice.Limit, want)
	}
}

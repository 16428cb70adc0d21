package cpu

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/cpuid/v2"
)

// baseline stands for the instructions of every amd64 processor.
const baseline = cpuid.UNKNOWN

// mnemonics gives, from the processor manuals, the feature that brought each
// instruction. A kernel that uses a new one must add it here. Forms that came
// later than their mnemonic, such as VPADDD on a Y register, are held by the
// list that Avo writes above each function.
var mnemonics = map[cpuid.FeatureID]string{
	baseline: `(ADC|ADD|AND|CMP|DEC|IMUL3?|INC|LEA|MOV|NEG|NOT|OR|RO[LR]|SAR|SBB|SH[LR]|SUB|TEST|XCHG|XOR)[BWLQ]
		BT[CRS]?[LQ] MOV[BWL][LQ][SZ]X (J|SET)(CC|CS|EQ|GE|GT|HI|LE|LS|LT|MI|NE|PC|PL|PS) J(A|AE|B|BE|C|E|G|L|NC|NS|NZ|S|Z|MP) RET`,
	cpuid.CMOV:   `CMOV[LQ](CC|CS|EQ|GE|GT|HI|LE|LS|LT|MI|NE|PL)`,
	cpuid.SSE:    `PREFETCH(T[012]|NTA)`,
	cpuid.POPCNT: `POPCNT[LQ]`,
	cpuid.LZCNT:  `LZCNT[LQ]`,
	cpuid.BMI1:   `(ANDN|BEXTR|BLSI|BLSMSK|BLSR|TZCNT)[LQ]`,
	cpuid.BMI2:   `(BZHI|PDEP|PEXT|RORX|SARX|SHLX|SHRX)[LQ]`,
	cpuid.FMA3:   `VFN?M(ADD|SUB)(132|213|231)[PS]D`,
	cpuid.AVX: `V(ADD|CMP|DIV|MAX|MIN|MUL|SQRT|SUB)[PS]D V(ANDN?|BLENDV?|HADD|MASKMOV|MOV[AHLU]|MOVMSK|OR|PERMIL|SHUF|TEST|UNPCK[HL]|XOR)P[DS]
		V(BROADCAST|EXTRACT|INSERT|PERM2)F128 VBROADCASTS[DS] VMOV(D|Q|SD|DDUP|DQ[AU]|S[HL]DUP) VU?COMISD VZEROUPPER
		VP(ADD|SUB|CMPEQ|CMPGT|EXTR|INSR|SLL|SRL)[DQ] VP(ANDN?|X?OR|TEST|SHUFD) VPM(AX|IN)[SU]D VPMOV[SZ]X(B[DQ]|W[DQ]|DQ)`,
	cpuid.AVX2: `VGATHER[DQ]PD VPGATHERD[DQ] VPBROADCAST[DQ] VPERM(D|Q|PD|PS) VPBLENDD VPMASKMOV[DQ] V(EXTRACT|INSERT)I128`,
	cpuid.AVX512F: `K(MOV|ANDN?|NOT|OR|ORTEST|XN?OR)W V(COMPRESS|EXPAND|SCATTER[DQ]|BLENDM|PERM[IT]2)PD VP(COMPRESS|EXPAND|TERNLOG|ANDN?|X?OR)[DQ]
		V(EXTRACT|INSERT)F64X4 VSHUFF64X2 VMOVDQ[AU](32|64) VPM(AX|IN)[SU]Q VPCMPU?[DQ] VALIGN[DQ]`,
	cpuid.AVX512DQ: `K(MOV|ANDN?|NOT|OR|ORTEST|XN?OR)B V(BROADCAST|EXTRACT|INSERT)F64X2 VRANGEPD VFPCLASSPD[XYZ]`,
}

// avoNames translates where Avo's name for a feature is not cpuid's. MMX+ is
// its name for the prefetches, which came with SSE.
var avoNames = map[string]string{"BMI": "BMI1", "MMX+": "SSE"}

// An auditor checks assembly text against what Choose demands of a machine.
type auditor struct {
	patterns map[cpuid.FeatureID]*regexp.Regexp
	known    map[string]cpuid.FeatureID
}

func newAuditor() auditor {
	a := auditor{map[cpuid.FeatureID]*regexp.Regexp{}, map[string]cpuid.FeatureID{}}
	for f, list := range mnemonics {
		a.patterns[f] = regexp.MustCompile("^(" + strings.Join(strings.Fields(list), "|") + ")$")
	}
	return a
}

func (a auditor) feature(mnemonic string) (f cpuid.FeatureID, ok bool) {
	if f, ok := a.known[mnemonic]; ok {
		return f, true
	}
	for f, pattern := range a.patterns {
		if pattern.MatchString(mnemonic) {
			a.known[mnemonic] = f
			return f, true
		}
	}
	return f, false
}

// checked reports whether a machine that lacks only f is kept from using isa.
func checked(f cpuid.FeatureID, isa ISA) bool {
	m := sapphireRapids()
	without(f)(&m)
	return Choose(m).Best < isa
}

// audit returns the problems of a file whose functions run under isa.
func (a auditor) audit(text string, isa ISA) (problems []string) {
	uses := map[cpuid.FeatureID]string{}
	for line := range strings.Lines(text) {
		if list, ok := strings.CutPrefix(line, "// Requires: "); ok {
			for name := range strings.SplitSeq(strings.TrimSpace(list), ", ") {
				if other, ok := avoNames[name]; ok {
					name = other
				}
				uses[cpuid.ParseFeature(name)] = "Avo's " + name
			}
		}
		words := strings.Fields(line)
		if len(words) == 0 || line[0] != '\t' || words[0] == "//" {
			continue
		}
		mnemonic, _, _ := strings.Cut(words[0], ".")
		if f, ok := a.feature(mnemonic); !ok {
			problems = append(problems, "unknown mnemonic "+mnemonic)
		} else if f != baseline {
			uses[f] = mnemonic
		}
	}
	for f, user := range uses {
		if !checked(f, isa) {
			problems = append(problems, fmt.Sprintf("%s needs %v, which %v does not require", user, f, isa))
		}
	}
	slices.Sort(problems)
	return slices.Compact(problems)
}

func TestDispatchChecksEveryInstruction(t *testing.T) {
	files, err := filepath.Glob("../../asm/*.s")
	if err != nil || len(files) == 0 {
		t.Fatalf("no assembly found: %v", err)
	}
	a := newAuditor()
	for _, name := range files {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		isa := AVX2
		if strings.HasSuffix(name, "_avx512_amd64.s") {
			isa = AVX512
		}
		for _, p := range a.audit(string(text), isa) {
			t.Errorf("%s: %s", name, p)
		}
	}
}

func TestAuditSeesProblems(t *testing.T) {
	a := newAuditor()
	for _, c := range []struct {
		text string
		isa  ISA
		want int
	}{
		{"// Requires: AVX, BMI, MMX+\nloop:\n\tLZCNTQ AX, BX\n", AVX2, 0},
		{"\tMOVBEQ (AX), BX\n", AVX512, 1},
		{"\tKXNORB K0, K0, K1\n", AVX2, 1},
		{"\tKXNORB K0, K0, K1\n\tVMOVUPD.Z (AX), K1, Z0\n", AVX512, 0},
		{"// Requires: AVX512VL\n", AVX2, 1},
		{"// Requires: AVX512CD\n", AVX512, 1},
		{"// Requires: NOSUCH\n", AVX512, 1},
	} {
		if got := a.audit(c.text, c.isa); len(got) != c.want {
			t.Errorf("%q under %v: found %q, want %d problems", c.text, c.isa, got, c.want)
		}
	}
}

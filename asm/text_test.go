package asm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	vectorRegister = regexp.MustCompile(`\b[XYZ]\d+\b`)
	// evexOnly matches operands, suffixes and mnemonics that have no VEX encoding.
	evexOnly = regexp.MustCompile(`\b(Z\d+|K[0-7]|[XY](1[6-9]|2\d|3[01]))\b|^\w+\.[A-Z]|` +
		`^V(P?COMPRESS|P?EXPAND|P?SCATTER|PTERNLOG|PERM[IT]2|ALIGN|P?BLENDM|PTESTN?M|RANGE|RNDSCALE|REDUCE|FPCLASS|FIXUP|GETEXP|GETMANT|SCALEF|RCP14|RSQRT14|PCONFLICT|PLZCNT|POPCNT|PRO[LR]|PCMPU?[BWDQ]\b|PMOV(S|US)?[QDW][BWD]\b|P(ABS|MULL|SRAV?|M(AX|IN)[SU])Q|P(ANDN?|X?OR)[DQ]\b|MOVDQ[AU]\d|\w+[FI](32|64)X\d)|` +
		`^VPBROADCAST[BWDQ]\s+([A-D]X|[SD]I|BP|R\d+),`)
)

// problems returns what is wrong with the text of an assembly file. A function
// may use AVX-512 only if it says so in its name.
func problems(text string) (found []string) {
	var function string
	var usesVectors, cleared bool
	var returns []int // lines of the RETs that have no VZEROUPPER
	finish := func() {
		if usesVectors && len(returns) > 0 {
			found = append(found, fmt.Sprintf("lines %v: RET without VZEROUPPER in %s", returns, function))
		}
	}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "//")
		line = strings.TrimSpace(line)
		op, _, _ := strings.Cut(line, " ")
		switch vector := vectorRegister.MatchString(line); {
		case op == "" || op == "DATA" || op == "GLOBL":
			continue
		case op == "TEXT":
			finish()
			function, usesVectors, returns = line, false, nil
		case op == "RET" && !cleared:
			returns = append(returns, i+1)
		case vector && op[0] != 'V':
			found = append(found, fmt.Sprintf("line %d: legacy SSE: %s", i+1, line))
		case evexOnly.MatchString(line) && !strings.Contains(function, "512"):
			found = append(found, fmt.Sprintf("line %d: AVX-512 in %s: %s", i+1, function, line))
		default:
			usesVectors = usesVectors || vector
		}
		cleared = op == "VZEROUPPER"
	}
	finish()
	return found
}

func TestAssemblyText(t *testing.T) {
	files, err := filepath.Glob("*.s")
	if err != nil || len(files) == 0 {
		t.Fatalf("no assembly found: %v", err)
	}
	for _, name := range files {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasPrefix(string(text), "// Code generated") || !strings.Contains(string(text), "!purego") {
			t.Errorf("%s: not generated, or not left out by the purego tag", name)
		}
		for _, p := range problems(string(text)) {
			t.Errorf("%s: %s", name, p)
		}
	}
}

func TestProblemsAreSeen(t *testing.T) {
	for body, want := range map[string]int{
		"VADDPD Y0, Y1, Y15\nVZEROUPPER":        0,
		"MOVQ AX, BX":                           0,
		"VADDPD Y0, Y1, Y2":                     1,
		"VADDPD Y0, Y1, Y2\nVZEROUPPER\ndone:":  1,
		"MOVSD X0, ret+8(FP)\nVZEROUPPER":       1,
		"VADDPD Y0, Y1, Y16\nVZEROUPPER":        1,
		"VADDPD.BCST (AX), Y1, Y2\nVZEROUPPER":  1,
		"VMOVUPD Y0, K1, (AX)\nVZEROUPPER":      1,
		"VPBROADCASTD AX, Y0\nVZEROUPPER":       1,
		"VPMAXUQ Y0, Y1, Y2\nVZEROUPPER":        1,
		"VEXTRACTF64X2 $1, Y1, X2\nVZEROUPPER":  1,
		"VPBROADCASTD (AX), Y0\nVZEROUPPER":     0,
		"VPMOVSXDQ (AX), Y0\nVZEROUPPER // Z31": 0,
	} {
		if got := problems("TEXT ·fAVX2(SB), NOSPLIT, $0-8\n" + body + "\nRET\n"); len(got) != want {
			t.Errorf("%q: found %q, want %d problems", body, got, want)
		}
	}
}

// Command kernels writes the dense and packed kernels of package asm. Each
// kernel has one emitter, which is run once for AVX2 and once for AVX-512; the
// output is named like the source: vector.go gives asm/vector_*, and so on.
package main

//go:generate go run . -dir ../../asm

import (
	"bytes"
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

var families = []struct {
	name string
	emit func(*emitter)
}{
	{"vector", emitVector},
	{"columns", emitColumns},
	{"lower", emitLower},
	{"upper", emitUpper},
	{"block", emitBlock},
	{"rows", emitRows},
	{"transform", emitTransform},
	{"schur", emitSchur},
	{"packed", emitPacked},
	{"peak", emitPeak},
	{"pricing", emitPricing},
	{"products", emitProducts},
	{"slices", emitSlices},
	{"marked", emitMarked},
	{"linked", emitLinked},
	{"bgr", emitBGR},
	{"store", emitStore},
	{"transfer", emitTransfer},
	{"fronts", emitFronts},
	{"lanes", emitLanes},
}

var config = printer.Config{Name: "gen/kernels", Pkg: "asm"}

func main() {
	dir := flag.String("dir", "asm", "folder to write to")
	flag.Parse()
	for _, f := range families {
		if err := writeFamily(filepath.Join(*dir, f.name), f.emit); err != nil {
			log.Fatalf("%s: %v", f.name, err)
		}
	}
}

// writeFamily writes one assembly file for each instruction set, their
// declarations, and stand-ins for builds without assembly.
func writeFamily(prefix string, emit func(*emitter)) error {
	all := ir.NewFile()
	for _, set := range []instructionSet{avx2, avx512} {
		e := &emitter{Context: build.NewContext(), instructionSet: set}
		e.ConstraintExpr("amd64,!purego")
		emit(e)
		file, err := e.Result()
		if err != nil {
			return err
		}
		if len(file.Sections) == 0 {
			continue // the family has nothing of its own for this set
		}
		if err := pass.Compile.Execute(file); err != nil {
			return err
		}
		if err := write(prefix+"_"+strings.ToLower(set.suffix)+"_amd64.s", printer.NewGoAsm(config), file); err != nil {
			return err
		}
		all.Constraints = file.Constraints
		all.Sections = append(all.Sections, file.Sections...)
	}
	if err := write(prefix+"_amd64.go", printer.NewStubs(config), all); err != nil {
		return err
	}
	return write(prefix+"_other.go", standIns{}, all)
}

func write(path string, p printer.Printer, file *ir.File) error {
	text, err := p.Print(file)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}

// standIns prints functions that let callers compile on every architecture
// with no layer of dispatch in between. They are never reached.
type standIns struct{}

func (standIns) Print(file *ir.File) ([]byte, error) {
	var b bytes.Buffer
	fmt.Fprintf(&b, "// %s\n\n//go:build !amd64 || purego\n\npackage asm\n", config.GeneratedWarning())
	for _, f := range file.Functions() {
		fmt.Fprintf(&b, "\n// %s is not available in this build.\n%s { panic(\"asm: not built\") }\n", f.Name, f.Stub())
	}
	return format.Source(b.Bytes())
}

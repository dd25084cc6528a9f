// Command kernel generates the assembly of he/internal/kernel, one part for each
// run. The go:generate lines of that package name the parts.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"
)

var (
	asm = build.NewContext()

	parts = map[string]func(){
		"ntt":    transforms,
		"sums":   sums,
		"vector": elementwise,
		"limits": limits,
	}
)

func main() {
	flags := flag.NewFlagSet("kernel", flag.ExitOnError)
	output := build.NewFlags(flags)
	part := flags.String("part", "", "what to generate: ntt, sums, vector or limits")
	if err := flags.Parse(os.Args[1:]); err != nil || parts[*part] == nil {
		log.Fatalf("unknown part %q", *part)
	}
	asm.ConstraintExpr("amd64,!purego")
	parts[*part]()
	config := output.Config()
	config.Passes = slices.Insert(config.Passes, 1, pass.Interface(pass.FunctionPass(tidy))) // after compiling, before printing
	os.Exit(build.Main(config, asm))
}

// tidy drops the copies of a vector register to itself, and checks the rest.
func tidy(f *ir.Function) error {
	f.Nodes = slices.DeleteFunc(f.Nodes, func(node ir.Node) bool {
		i, ok := node.(*ir.Instruction)
		return ok && strings.HasPrefix(i.Opcode, "VMOVDQU") && i.Operands[0].Asm() == i.Operands[1].Asm()
	})
	return checkAVX2(f)
}

// checkAVX2 refuses an AVX2 function that was given one of the 16 registers
// which only AVX-512 has. No test on an AVX-512 machine would notice.
func checkAVX2(f *ir.Function) error {
	if !strings.HasSuffix(f.Name, avx2.name) {
		return nil
	}
	for _, r := range f.Allocation {
		if r.Kind() == reg.KindVector && r.Index() >= 16 {
			return fmt.Errorf("%s needs more than 16 vector registers", f.Name)
		}
	}
	for _, extension := range f.ISA {
		if strings.HasPrefix(extension, "AVX512") {
			return fmt.Errorf("%s needs %s", f.Name, extension)
		}
	}
	return nil
}

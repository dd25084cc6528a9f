package ifmatest

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"
)

func Example() {
	engines := Engines("../fieldlanes")
	fmt.Println(engines[0].Name, engines[len(engines)-1].Name)
	// Output: go interpreted
}

// The BFV engine's kernels have run on real AVX-512 processors. They give right
// products here only if the interpreter reads its instructions as those do.
func TestCalibration(t *testing.T) {
	load, random := loader("../../../internal/kernel/vector_amd64.s"), rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct{ q, quotientBits, lessOne uint64 }{
		"mulScalarIFMA": {1<<50 - 27, 52, 1},
		"mulScalarWide": {1<<61 - 1, 64, 0},
	} {
		const length = 64
		dst, src, w := make([]uint64, length), make([]uint64, length), 1+random.Uint64N(c.q-1)
		for i := range src {
			src[i] = random.Uint64N(c.q)
		}
		src[0], src[1] = 0, c.q-1
		quotient, _ := bits.Div64(w>>(64-c.quotientBits), w<<c.quotientBits, c.q)
		load(name).call([]uint64{address(0), length, length, address(1), length, length, c.q, w - c.lessOne, quotient}, dst, src)
		for i, x := range src {
			if high, low := bits.Mul64(x, w); dst[i] != bits.Rem64(high, low, c.q) {
				t.Errorf("%s: %d·%d is %d modulo %d", name, x, w, dst[i], c.q)
			}
		}
	}
}

func TestRefusesWhatItDoesNotModel(t *testing.T) {
	const sound = "\nTEXT ·f(SB), NOSPLIT, $0-8\n\tVMOVDQU64 8(AX), Z1\n\tVPADDQ Z0, Z1, Z2\n\tVZEROUPPER\n\tRET\n"
	if _, err := parse(sound, "f"); err != nil {
		t.Fatal(err)
	}
	for old, changed := range map[string]string{
		"Z1, Z2": "Z1, K1, Z2", "VMOVDQU64": "VMOVDQA64", "\tVZEROUPPER\n": "", "$0-8": "$64-8",
		"VPADDQ": "VPADDQ.BCST", "Z0": "Y0", "(AX)": "(R14)",
	} {
		if _, err := parse(strings.Replace(sound, old, changed, 1), "f"); err == nil {
			t.Errorf("it takes %q for %q", changed, old)
		}
	}
}

//go:build !purego

package fieldlanes

import "github.com/winnow/winnow/internal/isa"

var ifma = Engine{
	Name: "ifma", Lanes: 8, pack: packIntegers, unpack: unpackIntegers,
	Mul: mulIFMA, Square: squareIFMA, Add: addIFMA, Sub: subIFMA, Spread: spreadIFMA,
}

func vectorEngines() (engines []*Engine) {
	if isa.Best() >= isa.AVX2 {
		engines = append(engines, &avx2)
	}
	if isa.Best() >= isa.IFMA && agreesWithPlain(&ifma) {
		engines = append(engines, &ifma)
	}
	return engines
}

// agreesWithPlain runs every kernel of an engine of integers once, beside its
// twin. The tests can only interpret those kernels where they lack IFMA.
func agreesWithPlain(e *Engine) bool {
	run := func(e *Engine) (results [Width]words) {
		var a, b, c Batch
		for limb := range a {
			for lane := range Width {
				a[limb][lane] = ^(uint64(lane*(limb+1)) * 0x9e3779b97f4a7c15) >> 12
			}
		}
		e.Square(&b, &a, Width)
		e.Spread(&b, &c, &b, &a, Width)
		e.Mul(&b, &b, &c, Width)
		e.Sub(&b, &b, &a, Width)
		e.Add(&b, &b, &c, Width)
		for lane := range results {
			results[lane] = reduce(b.integers(lane))
		}
		return results
	}
	return run(e) == run(&plain)
}

// gatherVectors and scatterVectors return how many of the n lanes they leave.
// They move bits, and so serve every engine.
func gatherVectors(b *Batch, pool []Element, at *Places, n int) int {
	if isa.Best() < isa.AVX2 {
		return n
	}
	return gatherAVX2(b, pool, at, n)
}

func scatterVectors(b *Batch, pool []Element, at *Places, n int) int {
	if isa.Best() < isa.AVX2 {
		return n
	}
	return scatterAVX2(b, pool, at, n)
}

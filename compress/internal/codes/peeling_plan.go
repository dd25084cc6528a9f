package codes

import (
	"math"

	"github.com/winnow/winnow/prvector"
)

// A peelingShape is all that planning needs of a placement: an entry is in up to
// rows of its cells.
type peelingShape struct{ cells, rows int }

// testsLog2 counts the tests of purity. Each cell is tested once, and again
// whenever an entry leaves it. Even an overfull table yields at most one entry for
// each cell.
func (p peelingShape) testsLog2() float64 { return math.Log2(float64(p.cells) * float64(1+p.rows)) }

func (p peelingShape) chooseSizes(g Goal) testSizes {
	sizes := testSizes{keyBits: chooseKeyBits(g, float64(g.FailureBits+MinorShareBits)+p.testsLog2())}
	if g.Payloads {
		sizes.checks = chooseChecks(g)
	}
	return sizes
}

func (p peelingShape) figures(g Goal, sizes testSizes, stallLog2 float64) Figures {
	failures := []float64{stallLog2, p.testsLog2() + falsePurityLog2(g, sizes.keyBits)}
	if g.Payloads {
		failures = append(failures, float64(sizes.checks)*checkLog2(g.Scheme.Field))
	}
	return Figures{Cells: p.cells, FailuresLog2: failures, Seconds: float64(g.Length) * (80 + 1.5*float64(p.rows)) * 1e-9} // keys and hashing
}

// falsePurityLog2 returns log2 of the probability that one test of a cell errs.
func falsePurityLog2(g Goal, keyBits int) float64 {
	if g.Scheme.Field == nil {
		// The index is known before the key is tested, so one key can pass.
		return -float64(keyBits)
	}
	// Any of n keys can pass, and the last key drawn has over 2^keyBits − n
	// values left.
	n := float64(g.Length)
	return math.Log2(n / (math.Exp2(float64(keyBits)) - n))
}

// chooseKeyBits returns a key width whose falsePurityLog2 is at most −bits.
func chooseKeyBits(g Goal, bits float64) int {
	f, n := g.Scheme.Field, float64(g.Length)
	if f == nil {
		return int(math.Ceil(bits))
	}
	keyBits := int(math.Ceil(math.Log2(n*math.Exp2(bits) + n)))
	for words := prvector.Words(f, keyBits); keyBits < maxKeyBits && prvector.Words(f, keyBits+1) == words; {
		keyBits++ // free, since it needs no more words
	}
	return keyBits
}

package lattice

import (
	"math"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/isa"
)

// The cost model, in seconds on one core with AVX-512 IFMA. It is the same on
// every machine, so that they all plan alike.
const (
	perButterflyLayer = 0.065e-9 // for each coefficient
	perProduct        = 0.055e-9
	perGathered       = 1.2e-9
	perWordMoved      = 0.35e-9 // to or from memory
)

func nttSeconds(n int) float64 { return float64(n*log2(n)) * perButterflyLayer }

func (e *Engine) importSeconds(limbs int) float64 {
	return 2 * float64(len(e.Primes)) * (nttSeconds(e.n) + float64(e.n*(1+limbs))*perWordMoved)
}

// A partCost is the time of one part, for one batch.
type partCost struct{ rotating, multiplying, packing float64 }

func (c partCost) total() float64 { return c.rotating + c.multiplying + c.packing }

func (c partCost) packingShare() float64 { return c.packing / c.total() }

// partSeconds estimates the time for part i of s over the whole vector.
func (e *Engine) partSeconds(s *he.Sketch, i int, p partLayout, limbs, batch int) float64 {
	blocks := e.blockCount(s)
	seconds := float64(blocks/batch) * e.batchCost(&s.Parts[i], p, limbs, batch, blocks == 1).total()
	if blocks%batch > 0 {
		seconds += e.batchCost(&s.Parts[i], p, limbs, blocks%batch, blocks == 1).total()
	}
	return seconds
}

// splitSeconds is for splitting one small polynomial, and multiplying it by a key.
func (e *Engine) splitSeconds() float64 {
	return float64(e.digest.terms()*e.digest.limbs) * (nttSeconds(e.digest.n) + float64(e.digest.n)*perWordMoved)
}

func (e *Engine) batchCost(part *he.Part, p partLayout, limbs, batch int, onlyBlock bool) partCost {
	l, words, ntt, split := float64(limbs), float64(limbs*e.n), nttSeconds(e.n), e.splitSeconds()
	encode := nttSeconds(e.Slots) + float64(e.Slots)*perGathered + l*ntt + words*perWordMoved
	rotate := (l+2)*(l+1)*ntt + 8*words*perWordMoved
	leaves := float64(max(1, p.width/e.digest.n))
	extract := (float64(e.n/e.digest.n)+2*leaves)*split + float64(e.n)*perGathered
	untransform := 2*l*ntt + 4*words*perWordMoved

	blocks, rotations := float64(batch), float64(p.rotations)
	fold, groups, accumulators := float64(p.fold), float64(p.groups), float64(p.accumulators())
	var c partCost // rotating and multiplying for one block, and packing for one accumulator
	switch p.method {
	case coefficients:
		if onlyBlock {
			extract = 3 * split
		}
		c = partCost{0, accumulators * words * perProduct, extract}
	case records:
		c = partCost{0, float64(len(part.Rows)+part.Dense) * 2 * words * (float64(p.words)*perProduct + perWordMoved), extract}
	case lanewise:
		c = partCost{0, float64(p.words) * (encode + untransform), (extract + untransform) * min(1, math.Ceil(blocks/float64(part.Stripes.Group))/groups)}
	case buckets, maskedBuckets:
		stripes, masks, turns := float64(e.Slots)/fold, accumulators, fold/rotations
		if p.method == buckets {
			masks /= float64(part.Stripes.Powers)
		}
		// A chain of rotations ends at the last that some stripe wants.
		c.rotating = 2*l*ntt + (rotations-1)*stripes/(stripes+2)*rotate + min(stripes, rotations)*2*words*perWordMoved
		c.multiplying = stripes * (masks*(encode+l*ntt+3*words*perWordMoved) + accumulators*words*perProduct)
		c.packing = -turns * math.Expm1(-blocks*stripes/turns) * (extract + words*perWordMoved)
	default:
		c.rotating, c.packing = 2*l*ntt+(fold-1)*rotate, extract+untransform
		c.multiplying = accumulators * fold * 2 * words * (perProduct + 2*perWordMoved/max(fold, min(blocks*fold, termsPerBatch)))
		if p.method == diagonal {
			c.multiplying += accumulators * fold * (encode + 2*words*perWordMoved)
		} else {
			c.multiplying += groups*fold*(encode+2*words*perWordMoved) + float64(p.words)*encode
		}
	}
	return partCost{blocks * c.rotating, blocks * c.multiplying, accumulators * c.packing}
}

// slowdown returns about how many times the model's seconds this machine takes.
func slowdown() float64 {
	return [...]float64{isa.Go: 10, isa.AVX2: 4, isa.AVX512: 1.8, isa.IFMA: 1.2}[isa.Best()]
}

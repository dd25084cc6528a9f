package lattice

import "github.com/winnow/winnow/he"

// The cost model, in seconds on one core with AVX-512 IFMA. It is the same on
// every machine, so that they all plan alike; only its ratios matter.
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

// partSeconds estimates the time for part i of s over the whole vector.
func (e *Engine) partSeconds(s *he.Sketch, i int, p partLayout, limbs, batch int) float64 {
	l, words := float64(limbs), float64(limbs*e.n)
	ntt, small := nttSeconds(e.n), nttSeconds(e.digest.n)
	encode := nttSeconds(e.Slots) + float64(e.Slots)*perGathered + l*ntt + words*perWordMoved
	rotate := (l+2)*(l+1)*ntt + 8*words*perWordMoved
	// Splitting one small polynomial, and multiplying it by a key.
	split := float64(e.digest.terms()*e.digest.limbs) * (small + float64(e.digest.n)*perWordMoved)
	leaves := float64(max(1, p.width/e.digest.n))
	extract := (float64(e.n/e.digest.n)+2*leaves)*split + float64(e.n)*perGathered

	blocks := float64(e.blockCount(s))
	fold, groups, accumulators := float64(p.fold), float64(p.groups), float64(p.accumulators())
	var perBlock float64
	switch p.method {
	case coefficients:
		perBlock = accumulators * words * perProduct
		if blocks == 1 {
			extract = 3 * split
		}
	case records:
		part := &s.Parts[i]
		perBlock = float64(len(part.Rows)+part.Dense) * 2 * words * (float64(p.words)*perProduct + perWordMoved)
	default:
		perBlock = 2*l*ntt + (fold-1)*rotate + accumulators*fold*2*words*(perProduct+2*perWordMoved/max(fold, min(blocks*fold, termsPerBatch)))
		if p.method == diagonal {
			perBlock += accumulators * fold * (encode + 2*words*perWordMoved)
		} else {
			perBlock += groups*fold*(encode+2*words*perWordMoved) + float64(p.words)*encode
		}
		extract += 2*l*ntt + 4*words*perWordMoved
	}
	return blocks*perBlock + float64(ceilDiv(e.blockCount(s), batch))*accumulators*extract
}

package lattice

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"
	"testing"
	"testing/cryptotest"

	"github.com/tuneinsight/lattigo/v5/ring"

	"github.com/winnow/winnow/he"
)

// noise returns that of each sum, in half-steps.
func (r *rig) noise(s *sums) []float64 {
	_, noise := r.roundToPlaintext(s.basis, r.secret.phases(s))
	return noise
}

func (r *rig) variance(s *sums) (squares float64) {
	noise := r.noise(s)
	for _, v := range noise {
		squares += v * v / float64(len(noise))
	}
	return squares
}

// A shape gives coefficient i of n, from −1 to 1.
type shape func(i, n int) float64

func wave(i, n int) float64 { return math.Cos(math.Pi * float64(i) / float64(n)) }

var shapes = map[string]shape{
	"flat":            func(_, _ int) float64 { return 1 },
	"one coefficient": func(i, _ int) float64 { return float64(1 - min(i, 1)) },
	"one frequency":   wave,
	"a square wave":   func(i, n int) float64 { return math.Copysign(1, wave(i, n)) },
}

// withError returns an encryption of zero with just a budget left, whose error has
// a shape in the plaintext's coefficients.
func (r *rig) withError(of shape, budget int) Ciphertext {
	var squares float64
	for i := range r.Slots {
		squares += of(i, r.Slots) * of(i, r.Slots)
	}
	size := budgetDeviations * math.Sqrt(squares/float64(r.Slots))
	if r.Packing != EntryPerSlot {
		size = max(size, 1)
	}
	scale := 0.999 * math.Exp2(r.modulusLog2(len(r.Primes)-1)-r.stepLog2()-float64(budget)) / size
	q, errors := r.params.RingQ(), slices.Repeat([]*big.Int{new(big.Int)}, r.n)
	for i := range r.Slots {
		errors[i*r.gap], _ = big.NewFloat(scale * of(i, r.Slots)).Int(nil)
	}
	poly, c := q.NewPoly(), r.encrypt([]uint64{0})[0].Ciphertext
	q.SetCoefficientsBigint(errors, poly)
	q.NTT(poly, poly)
	q.Add(ring.Poly{Coeffs: c.Halves[0]}, poly, ring.Poly{Coeffs: c.Halves[0]})
	return c
}

// worstLine returns the entries of a table's line whose multipliers, once the
// import's factor is in them, have the largest coefficients of some shape.
func (r *rig) worstLine(of shape, blocks int, factor uint64) []uint64 {
	p, coefficients := r.plain.Q, make([]uint64, r.Slots)
	for i := range coefficients {
		coefficients[i] = r.plain.Mul(uint64(int64(p)+int64(float64(p/2)*of(i, r.Slots))), r.plain.Inv(factor))
	}
	if r.Packing != EntryPerSlot {
		return slices.Repeat(coefficients[:1], blocks)
	}
	return slices.Repeat(r.slotsOf(coefficients), blocks)
}

// equalScales are power sums that give every block but the last one scale.
type equalScales struct {
	scale uint64
	last  int
}

func (equalScales) Exponent(cell int) int { return cell }

func (p equalScales) Scales(dst []uint64, _, position int) {
	for i := range dst {
		if dst[i] = p.scale; position == p.last {
			dst[i] = 1
		}
	}
}

// worstSketch multiplies every block by the same, largest multipliers.
func (r *rig) worstSketch(m method, fold, blocks int, of shape) *he.Sketch {
	factor := r.messageFactor(&r.encrypt([]uint64{0})[0].Ciphertext)
	length, code := blocks*r.EntriesPerCiphertext(), r.worstLine(of, blocks, factor)
	part := he.Part{Dense: fold, Code: slices.Repeat(storedTable{code}, fold), Words: 1}
	switch m {
	case factored:
		part.Weights = storedTable{r.worstLine(of, blocks, 1)}
	case coefficients:
		part.Powers = equalScales{r.plain.Mul(r.plain.Q/2, r.plain.Inv(factor)), blocks - 1}
		length-- // so that the last block is masked
	case buckets, maskedBuckets:
		part = r.stripedPart(length, he.Stripes{Width: r.Slots / 2, Powers: 12}, storedTable{code})
	case lanewise:
		part = r.stripedPart(length, he.Stripes{Width: 16, Group: blocks}, storedTable{code})
	}
	s := r.sketchOf(length, part, m, fold)
	s.NoiseBudget = must(r.modelOf(s)).budget()
	return s
}

func copies(c Ciphertext, count int) (blocks []he.Block[Ciphertext]) {
	for position := range count {
		blocks = append(blocks, he.Block[Ciphertext]{Position: position, Ciphertext: c})
	}
	return blocks
}

// Every block is the same ciphertext, with exactly the budget that is asked, and
// its error has the shape of the multipliers. Undithered, these add up in step.
func TestWorstErrorsStayWithinTheBound(t *testing.T) {
	slots, sparse := newRig(10, 786433), newRig(11, 257)
	inSlots, inCoefficients := newRigWith(10, 786433, RecordInSlots, nil), newRigWith(11, 257, RecordInCoefficients, nil)
	seeds := 24
	if testing.Short() {
		seeds = 2
	}
	for _, c := range []struct {
		*rig
		method       method
		fold, blocks int
	}{
		{slots, diagonal, 1, 1}, {slots, diagonal, 4, 8}, {slots, factored, 1, 1}, {slots, factored, 4, 8}, {slots, coefficients, 1, 64},
		{slots, buckets, 2, 4}, {slots, maskedBuckets, 2, 4}, {slots, lanewise, 1, 8},
		{sparse, diagonal, 2, 4}, {sparse, factored, 2, 4}, {inSlots, records, 1, 64}, {inCoefficients, records, 1, 64},
	} {
		name, largest := fmt.Sprintf("%v, p = %d, fold %d, %d blocks", c.method, c.plain.Q, c.fold, c.blocks), 0.0
		for what, of := range shapes {
			s := c.worstSketch(c.method, c.fold, c.blocks, of)
			m, input := must(c.modelOf(s)), c.withError(of, s.NoiseBudget)
			if _, budget := c.secret.Inspect(input); budget != s.NoiseBudget {
				t.Fatalf("%s, %s: the error leaves %d bits, not %d", name, what, budget, s.NoiseBudget)
			}
			last := m.layout.parts[0]
			var variance float64 // of the last word's first sum, on which the shapes are aimed
			for seed := range seeds {
				s.Seed = [32]byte{1, byte(seed)}
				partial := c.evaluate(s, copies(input, c.blocks))
				noise := c.noise(must(c.decodePartial(m.layout, partial)))[last.start(0, last.words-1)]
				variance += noise * noise / float64(seeds)
				if sums := must(c.secret.Decrypt(s, must(c.Finish(s, partial)))); slices.Max(sums.Parts[0]) != 0 {
					t.Fatalf("%s, %s: the sums of zeros are not zero", name, what)
				}
			}
			largest = max(largest, variance/m.allowed(m.tail, last))
		}
		// Whole bits of budget give up to 4 in variance.
		if t.Logf("%s: %.2f of the variance allowed", name, largest); !testing.Short() && (largest > 1 || largest < 0.1) {
			t.Errorf("%s: the worst shape has %.3f of the variance allowed", name, largest)
		}
	}
}

// With one block and no other noise, two products have a Laplace tail at worst.
// With many, they have the Gaussian one.
func TestTwoProductsMeetsItsLimits(t *testing.T) {
	for _, exponent := range []float64{32, 45, 110} {
		bound := tail{room: 0.9, exponent: exponent}
		scale := bound.room / (exponent - math.Ln2)
		laplace := 2 * scale * scale
		if ratio := bound.twoProducts(1) / laplace; ratio > 1 || ratio < 0.7 {
			t.Errorf("e^-%v, one block: %.3f of the exact variance", exponent, ratio)
		}
		if ratio := bound.twoProducts(1<<20) / bound.oneProduct(); ratio > 1 || ratio < 0.99 {
			t.Errorf("e^-%v, many blocks: %.3f of the Gaussian variance", exponent, ratio)
		}
	}
}

// The import of a ciphertext and a chain of rotations, against their bound.
func TestOwnErrorStaysWithinTheBound(t *testing.T) {
	for _, secret := range []ring.DistributionParameters{nil, ring.DiscreteGaussian{Sigma: 32, Bound: 192}} {
		r := newRigWith(10, 786433, EntryPerSlot, secret)
		const fold = 32
		s := r.randomSketch(r.Slots, nil, fold, 1, diagonal, fold)
		m := must(r.modelOf(s))
		m.spread = r.keys.spread
		j := must(r.newJob(context.Background(), s, s.Seed, 1, 1, new(arena)))
		defer j.team.Close()
		j.keys, j.progress = r.keys, &progress{ctx: j.ctx, report: func(float64) {}}
		if err := j.importBlocks(r.encrypt([]uint64{0})); err != nil {
			t.Fatal(err)
		}
		l, rotator, key := j.working[0], j.newRotator(), transformSigned(j.working, r.secret.user).at(0)
		for half := range 2 {
			l.ntt.Forward(rotator.current.at(half), j.input(0, half).at(0))
		}
		var squares float64
		for range fold / 2 {
			rotator.apply(j.workers[0], &r.keys.rotation()[stepKey])
			phase := make([]uint64, r.n)
			l.MulVec(phase, rotator.current.at(1), key)
			l.Add(phase, phase, rotator.current.at(0))
			l.ntt.Inverse(phase, phase, 1)
			for _, v := range phase {
				size := float64(min(v, l.Q-v))
				squares += size * size / (fold / 2)
			}
		}
		if ratio := math.Sqrt(squares) / m.ownError(m.layout.parts[0]); ratio > 1 || ratio < 0.01 {
			t.Errorf("secret %v: the error is %.3f of its bound", secret, ratio)
		}
	}
}

// Every shard holds the same ciphertext, so an undithered ring switch would give
// each the same error.
func TestEqualShardsAddAsIndependentOnes(t *testing.T) {
	shards := 200
	if testing.Short() {
		shards = 30
	}
	for _, secret := range []ring.DistributionParameters{nil, ring.DiscreteGaussian{Sigma: 32, Bound: 192}} {
		r := newRigWith(12, 786433, RecordInSlots, secret)
		s := r.sketchOf(shards, he.Part{Dense: 1, Code: storedTable{slices.Repeat([]uint64{1}, shards)}, Words: 1}, records, 1)
		s.Seed = [32]byte{1}
		var partials [][]byte
		for _, b := range copies(r.encrypt([]uint64{0})[0].Ciphertext, shards) {
			partials = append(partials, r.evaluate(s, []he.Block[Ciphertext]{b}))
		}
		total := must(r.decodePartial(must(r.layoutOf(s)), must(r.Merge(s, partials))))
		if ratio := r.variance(total) / r.worstPiece().of(float64(shards)); ratio > 1 || ratio < 0.1 || total.pieces != shards {
			t.Errorf("secret %v: %d pieces have %.3f of the variance allowed", secret, total.pieces, ratio)
		}
	}
}

// The sums of one evaluation share the error of its dither, so they are few samples
// of the tree's variance. The test takes several evaluations, and is seeded.
func TestPackingAndRoundingMatchTheirVariances(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	const evaluations = 8
	r := newRig(12, 786433)
	s := r.randomSketch(r.Slots, nil, 256, 8, diagonal, 1)
	m := must(r.modelOf(s))
	c0 := (1 - m.tail.room) * (1 - m.tail.room) / 3
	var variance float64
	for seed := range evaluations {
		s.Seed = [32]byte{1, byte(seed)}
		partial := r.evaluate(s, r.encrypt(r.line(r.Slots, r.plain.Q)))
		variance += r.variance(must(r.decodePartial(m.layout, partial))) / evaluations
		if ratio := r.variance(must(r.decodeFinal(m.layout, must(r.Finish(s, partial))))) / (c0 + m.tail.c1); math.Abs(ratio-1) > 0.2 {
			t.Errorf("rounding has %.3f of its variance", ratio)
		}
	}
	ratio := variance / r.worstPiece().of(1)
	if t.Logf("a full tree: %.6f of its variance", ratio); ratio > 1.1 || ratio < 0.5 {
		t.Errorf("a full tree has %.3f of its variance", ratio)
	}
}

// The widest secret, the largest ring and the most coefficients, at every size of p.
func TestThousandShardsFitAtEveryParameter(t *testing.T) {
	for plainBits := 5; plainBits <= 61; plainBits++ {
		e := &Engine{n: 1 << MaxLogN, digest: newDigestRing(plainBits, MaxLogN), plain: newLimb(ownPrimes[0], 0, ownPrimes[0]-1)}
		e.plain.Q = 1<<plainBits - 1 // only its size matters here
		for _, total := range []int{minCoefficients, maxCoefficients} {
			bound := e.newTail(&layout{total: total, c1Bits: e.c1Bits(c1Share * roughVariance(total, 132))}, 132)
			if limit := bound.pieces; limit < 1000 || bound.oneProduct() < bound.packing/16 {
				t.Errorf("a plaintext modulus of %d bits allows %d pieces, and leaves %+v", plainBits, limit, bound)
			}
		}
	}
}

func TestValuesAtRootsMatchHorner(t *testing.T) {
	coefficients := []int64{3, -1, 4, 1, -5, 9, 2, -6, 5, 3, -5, 8, 9, -7, 9, 3}
	got := valuesAtRoots(coefficients)
	for k := range got {
		var want complex128
		for _, c := range slices.Backward(coefficients) {
			want = want*cmplx.Rect(1, math.Pi*float64(4*k+1)/16) + complex(float64(c), 0)
		}
		if !slices.ContainsFunc(got, func(v complex128) bool { return cmplx.Abs(v-want) < 1e-9 }) {
			t.Errorf("the value %v at root %d is not among %v", want, k, got)
		}
	}
}

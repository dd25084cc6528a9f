package lattice

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A rig is an engine, and lattigo to encrypt for it.
type rig struct {
	*Engine
	params bgv.Parameters
	key    *rlwe.SecretKey
	secret *Secret
	keys   *Keys
	random *rand.Rand
}

func newRig(logN int, p uint64) *rig {
	r := &rig{random: rand.New(rand.NewPCG(uint64(logN), p))}
	r.params = must(bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: logN, LogQ: []int{50, 50}, PlaintextModulus: p}))
	prime := func(s *ring.SubRing) Prime {
		return Prime{s.Modulus, ring.ModExp(s.PrimitiveRoot, (s.Modulus-1)/s.NthRoot, s.Modulus)}
	}
	q := r.params.RingQ()
	r.Engine = must(New(Params{
		LogN: logN, Primes: []Prime{prime(q.SubRings[0]), prime(q.SubRings[1])}, Plaintext: prime(r.params.RingT().SubRings[0]),
		Slots: r.params.MaxSlots(), SecretVariance: 2.0 / 3, MaxModulusBits: 218,
	}))
	r.key = rlwe.NewKeyGenerator(r.params).GenSecretKeyNew()
	coefficients, signed := q.NewPoly(), make([]int64, q.N())
	q.IMForm(r.key.Value.Q, coefficients)
	q.INTT(coefficients, coefficients)
	for i, c := range coefficients.Coeffs[0] {
		if signed[i] = int64(c); c > 1 {
			signed[i] = -1
		}
	}
	r.secret = r.NewSecret(signed)
	r.keys = must(r.OpenKeys(r.secret.GenerateKeys(true)))
	return r
}

func (r *rig) encrypt(x []uint64) (blocks []he.Block[Ciphertext]) {
	encoder, encryptor, plaintext := bgv.NewEncoder(r.params), rlwe.NewEncryptor(r.params, r.key), bgv.NewPlaintext(r.params, 1)
	for slots := range slices.Chunk(x, r.Slots) {
		if err := encoder.Encode(slots, plaintext); err != nil {
			panic(err)
		}
		ct := must(encryptor.EncryptNew(plaintext))
		blocks = append(blocks, he.Block[Ciphertext]{Position: len(blocks), Ciphertext: Ciphertext{[2][][]uint64{ct.Value[0].Coeffs, ct.Value[1].Coeffs}, true, 1}})
	}
	return blocks
}

// A storedTable is by line, then entry.
type storedTable [][]uint64

func (t storedTable) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l := range dst {
		copy(dst[l], t[firstLine+l][firstEntry:][:len(dst[l])])
	}
}

func (r *rig) line(length int, below uint64) []uint64 {
	values := make([]uint64, length)
	for i := range values {
		values[i] = r.random.Uint64N(below)
	}
	return values
}

// randomSketch has one part, laid out as asked.
func (r *rig) randomSketch(length int, rows []int, dense, words int, m method, fold int) *he.Sketch {
	var code, weights storedTable
	for _, width := range rows {
		code = append(code, r.line(length, uint64(width+1)))
	}
	for range dense {
		code = append(code, r.line(length, r.plain.Q))
	}
	for range words {
		weights = append(weights, r.line(length, r.plain.Q))
	}
	s := &he.Sketch{Length: length, FailureBits: 44, Parts: []he.Part{{Rows: rows, Dense: dense, Code: code, Words: words, Weights: weights}}}
	l := layout{parts: []partLayout{r.newPartLayout(&s.Parts[0], m, fold)}}
	l.place()
	l.c1Bits = r.c1Bits(l.tolerance(s))
	s.Layout = l.encode()
	return s
}

func (r *rig) inTheClear(part he.Part, x []uint64) []uint64 {
	p, code, weights := r.plain.Q, part.Code.(storedTable), part.Weights.(storedTable)
	out := make([]uint64, part.Cells()*part.Words)
	add := func(cell, d int, coefficient uint64) {
		for w := range weights {
			out[cell*part.Words+w] = (out[cell*part.Words+w] + coefficient*weights[w][d]%p*x[d]) % p
		}
	}
	for d := range x {
		first := 0
		for row, width := range part.Rows {
			if place := int(code[row][d]); place < width {
				add(first+place, d, 1)
			}
			first += width
		}
		for i := range part.Dense {
			add(first+i, d, code[len(part.Rows)+i][d])
		}
	}
	return out
}

func (r *rig) evaluate(s *he.Sketch, blocks []he.Block[Ciphertext]) []byte {
	return must(r.Evaluate(context.Background(), s, r.keys, blocks, he.Run{Threads: 3, Progress: func(float64) {}}))
}

// A dense vector leaves no product that could be wrong unseen.
func TestEveryMethodAndTilingGivesTheClearSums(t *testing.T) {
	tight := memoryLimits{cached: 1 << 16, resident: 1 << 18, accumulators: 1 << 22}
	for _, r := range []*rig{newRig(10, 786433), newRig(12, 257)} {
		for _, c := range []struct{ blocks, words, fold int }{{1, 1, 1}, {3, 2, 2}, {11, 3, 4}, {1, 53, 8}, {5, 101, 16}, {2, 2, 128}, {19, 2, 1}} {
			for _, m := range []method{diagonal, factored} {
				if c.blocks*c.words > 50 && (testing.Short() || m == diagonal && c.blocks > 1) {
					continue
				}
				x := r.line(c.blocks*r.Slots-3, r.plain.Q)
				s := r.randomSketch(len(x), []int{9, 0, 1, 5}, 4, c.words, m, c.fold)
				blocks, want := r.encrypt(x), r.inTheClear(s.Parts[0], x)
				for _, r.memory = range []memoryLimits{defaultMemory, tight} {
					sums := must(r.secret.Decrypt(s, must(r.Finish(s, r.evaluate(s, blocks)))))
					if !slices.Equal(sums.Parts[0], want) || sums.Noisy {
						t.Errorf("p = %d, %v, %+v, %+v: wrong sums, or noisy (%t)", r.plain.Q, m, c, r.memory, sums.Noisy)
					}
				}
			}
		}
	}
}

// deviation returns the standard deviation of the noise, in half-steps.
func (r *rig) deviation(s *sums) float64 {
	_, noise := r.roundToPlaintext(s.basis, r.secret.phases(s))
	var squares float64
	for _, v := range noise {
		squares += v * v
	}
	return math.Sqrt(squares / float64(len(noise)))
}

// addNoise gives c0 a uniform error of the given deviation.
func (r *rig) addNoise(blocks []he.Block[Ciphertext], deviation float64) {
	q := r.params.RingQ()
	for _, b := range blocks {
		errors, poly := make([]*big.Int, r.n), q.NewPoly()
		for i := range errors {
			errors[i], _ = big.NewFloat((r.random.Float64() - 0.5) * math.Sqrt(12) * deviation).Int(nil)
		}
		q.SetCoefficientsBigint(errors, poly)
		q.NTT(poly, poly)
		c0 := ring.Poly{Coeffs: b.Ciphertext.Halves[0]}
		q.Add(c0, poly, c0)
	}
}

// The failure bound rests on the noise model, so measure each of its terms.
func TestNoiseModelMatchesMeasurement(t *testing.T) {
	r := newRig(12, 786433)
	for _, m := range []method{diagonal, factored} {
		x := r.line(2*r.Slots, r.plain.Q)
		s := r.randomSketch(len(x), nil, 64, 8, m, 16)
		l, blocks := must(r.layoutOf(s)), r.encrypt(x)
		share := func(of float64) float64 { return math.Exp2(l.tolerance(s).shareLog2(of)) }
		near := func(what string, measured, model, least float64) {
			if ratio := measured / model; ratio > 1.15 || ratio < least {
				t.Errorf("%v, %s: measured a deviation of %.3g, and the model has %.3g", m, what, measured, model)
			}
		}
		partial := r.evaluate(s, blocks)
		onePiece := share(packingShare) / math.Sqrt(float64(r.pieceLimit(l.tolerance(s))))
		near("packing", r.deviation(must(r.decodePartial(l, partial))), onePiece, 0.1)

		c0 := float64(r.plain.Q) / math.Exp2(float64(r.c0Bits())) / math.Sqrt(3)
		near("rounding", r.deviation(must(r.decodeFinal(l, must(r.Finish(s, partial))))), math.Hypot(c0, share(c1Share)), 0.5)

		// Leave exactly the budget that the method asks for.
		r.addNoise(blocks, math.Exp2(r.modulusLog2(1)-r.stepLog2()-float64(r.layoutBudget(s, l)))/budgetDeviations)
		near("input", r.deviation(must(r.decodePartial(l, r.evaluate(s, blocks)))), share(inputShare), 0.4)
	}
}

func TestThousandShardsFitAtEveryParameter(t *testing.T) {
	for plainBits := 5; plainBits <= 61; plainBits++ {
		e := &Engine{Params: Params{LogN: MaxLogN, SecretVariance: 2.0 / 3}, n: 1 << MaxLogN, digest: newDigestRing(plainBits, MaxLogN)}
		e.plain = newLimb(ownPrimes[0], 0, ownPrimes[0]-1)
		e.plain.Q = 1<<plainBits - 1 // only its size matters here
		if limit := e.pieceLimit(newTolerance(1<<20, 132)); limit < 1000 {
			t.Errorf("a plaintext modulus of %d bits allows %d pieces", plainBits, limit)
		}
	}
}

func TestOwnPrimesAreAsDescribed(t *testing.T) {
	var want []uint64
	for q := uint64(29<<45 + 1 - 1<<17); len(want) < len(ownPrimes); q -= 1 << 17 {
		if new(big.Int).SetUint64(q).ProbablyPrime(0) {
			want = append(want, q)
		}
	}
	if !slices.Equal(ownPrimes[:], want) {
		t.Errorf("got %x, want %x", ownPrimes, want)
	}
}

func TestSlotInvertsLocator(t *testing.T) {
	r := newRig(10, 12289)
	found := 0
	for locator := range r.plain.Q + 2 {
		if slot, ok := r.Slot(locator); ok {
			if found++; r.Locator(slot) != locator {
				t.Fatalf("Slot(%d) = %d, whose locator is %d", locator, slot, r.Locator(slot))
			}
		}
	}
	if found != r.Slots {
		t.Errorf("%d locators for %d slots", found, r.Slots)
	}
}

// A scheme prices a sketch from its shape alone.
func Example() {
	engine := newRig(13, 786433).Engine
	schedule, err := engine.Schedule(&he.Sketch{
		Length: 65536, FailureBits: 44,
		Parts: []he.Part{{Dense: 53, Words: 252, Weights: storedTable{}}},
	})
	fmt.Println(schedule.Method, err)
	// Output: factored <nil>
}

package lattice

import (
	"context"
	"math/rand/v2"
	"slices"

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

func newRig(logN int, p uint64) *rig { return newRigWith(logN, p, EntryPerSlot, nil) }

// newRigWith declares a ternary secret, whatever it draws: that one if secret is nil.
func newRigWith(logN int, p uint64, packing Packing, secret ring.DistributionParameters) *rig {
	return newRigOf(bgv.ParametersLiteral{LogN: logN, LogQ: []int{50, 50}, PlaintextModulus: p, Xs: secret}, packing)
}

func newRigOf(literal bgv.ParametersLiteral, packing Packing) *rig {
	logN, p := literal.LogN, literal.PlaintextModulus
	r := &rig{random: rand.New(rand.NewPCG(uint64(logN), p))}
	r.params = must(bgv.NewParametersFromLiteral(literal))
	prime := func(s *ring.SubRing) Prime {
		return Prime{s.Modulus, ring.ModExp(s.PrimitiveRoot, (s.Modulus-1)/s.NthRoot, s.Modulus)}
	}
	q := r.params.RingQ()
	var primes []Prime
	for _, s := range q.SubRings {
		primes = append(primes, prime(s))
	}
	r.Engine = must(New(Params{
		LogN: logN, Primes: primes, Plaintext: prime(r.params.RingT().SubRings[0]),
		Slots: r.params.MaxSlots(), Generator: 5, Packing: packing, SecretVariance: 2.0 / 3, ErrorDeviation: 3.2, MaxModulusBits: 218,
	}))
	r.key, r.secret = r.newSecret()
	r.keys = must(r.OpenKeys(r.secret.GenerateKeys(Needs{RotationKeys: true, SharingKey: true, PrivateKeys: len(primes) > 2}), KeysVersion))
	return r
}

func (r *rig) newSecret() (*rlwe.SecretKey, *Secret) {
	q, key := r.params.RingQ(), rlwe.NewKeyGenerator(r.params).GenSecretKeyNew()
	coefficients, signed := q.NewPoly(), make([]int64, q.N())
	q.IMForm(key.Value.Q, coefficients)
	q.INTT(coefficients, coefficients)
	for i, c := range coefficients.Coeffs[0] {
		if signed[i] = int64(c); c > q.SubRings[0].Modulus/2 {
			signed[i] -= int64(q.SubRings[0].Modulus)
		}
	}
	return key, must(r.NewSecret(signed))
}

func (r *rig) encrypt(x []uint64) (blocks []he.Block[Ciphertext]) {
	encoder, encryptor, plaintext := bgv.NewEncoder(r.params), rlwe.NewEncryptor(r.params, r.key), bgv.NewPlaintext(r.params, r.params.MaxLevel())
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
	return r.sketchOf(length, he.Part{Rows: rows, Dense: dense, Code: code, Words: words, Weights: weights}, m, fold)
}

func (r *rig) sketchOf(length int, part he.Part, m method, fold int) *he.Sketch {
	s := &he.Sketch{Length: length, FailureBits: 44, Parts: []he.Part{part}}
	s.Layout = r.newLayout(s, []partLayout{r.newPartLayout(&part, m, fold)}).layout.encode()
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

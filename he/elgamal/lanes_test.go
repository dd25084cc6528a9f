package elgamal

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"filippo.io/edwards25519"
	circlgroup "github.com/cloudflare/circl/group"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/elgamal/internal/ifmatest"
)

// forEngines includes the IFMA kernels on every processor, interpreted.
func forEngines(t *testing.T, test func(*testing.T, *fieldlanes.Engine)) {
	for _, e := range ifmatest.Engines("internal/fieldlanes") {
		t.Run(e.Name, func(t *testing.T) { test(t, e) })
	}
}

// OrderEight returns a generator of the torsion, as ℓ times a point.
func OrderEight() *edwardsPoint {
	e := newEdwards()
	minusOne, identity := new(edwards25519.Scalar).Negate(e.scalar(e.smallScalar(0, 1))), e.identity()
	for y := uint64(2); ; y++ {
		p, err := new(edwardsPoint).SetBytes(e.smallScalar(0, y))
		if err != nil {
			continue
		}
		p.Add(p, new(edwardsPoint).ScalarMult(minusOne, p))
		if fourfold := mulVarTime(e, 4, p); !e.equal(&fourfold, &identity) {
			return p
		}
	}
}

// awkwardPoints are the eight of small order, and two opposite points plus each.
func awkwardPoints() (points []edwardsPoint) {
	e, torsion := newEdwards(), OrderEight()
	for k := range uint64(8) {
		small, g := mulVarTime(e, k, torsion), e.generator()
		points = append(points, small, *new(edwardsPoint).Add(&small, &g), *new(edwardsPoint).Subtract(&small, &g))
	}
	return points
}

type matrix [][]uint64

func (m matrix) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		copy(line, m[firstLine+l][firstEntry:])
	}
}

func TestLaneSumsAgainstTheLibrary(t *testing.T) {
	e, r, awkward := newEdwards(), rand.New(rand.NewPCG(5, 6)), awkwardPoints()
	extremes := []uint64{0, 1, 3, math.MaxUint64, 1 << 63, 0xaaaaaaaaaaaaaaab, 0x5555555555555555}
	for name, c := range map[string]struct {
		entries int
		rows    []int
		weights []func(entry int) uint64
	}{
		"one entry":   {1, []int{1, 1}, []func(int) uint64{func(int) uint64 { return 1 << 40 }}},
		"no weight":   {5, []int{2}, []func(int) uint64{func(int) uint64 { return 0 }}},
		"no rows":     {3, []int{0}, []func(int) uint64{func(int) uint64 { return 7 }}},
		"one cell":    {70, []int{1}, []func(int) uint64{func(entry int) uint64 { return extremes[entry%len(extremes)] }}},
		"many bands":  {45, slices.Repeat([]int{40}, 12), []func(int) uint64{func(int) uint64 { return r.Uint64N(9) }}},
		"like a plan": {165, []int{3, 3, 0, 2, 2, 2, 1}, []func(int) uint64{func(int) uint64 { return 1 }, func(entry int) uint64 { return 1<<20 + uint64(entry) }, func(int) uint64 { return r.Uint64() >> 8 }}},
	} {
		code, weights := make(matrix, len(c.rows)), make(matrix, len(c.weights))
		part := &he.Part{Rows: c.rows, Code: code, Words: len(weights), Weights: weights}
		sums := slices.Repeat([]edwardsPoint{e.identity()}, 2*part.Cells()*part.Words)
		var blocks []he.Block[*Ciphertext]
		for entry := range c.entries {
			pair := &pairOf[edwardsPoint]{halves: [2]edwardsPoint{awkward[r.IntN(len(awkward))]}}
			e.mulGenerator(&pair.halves[1], e.smallScalar(9, r.Uint64()))
			blocks = append(blocks, he.Block[*Ciphertext]{Position: entry, Ciphertext: &Ciphertext{pair: pair}})
			terms := make([]edwardsPoint, 2*part.Words)
			for word, weight := range c.weights {
				weights[word] = append(weights[word], weight(entry))
				for half := range pair.halves {
					e.mul(&terms[2*word+half], e.smallScalar(0, weights[word][entry]), &pair.halves[half])
				}
			}
			first := 0
			for row, width := range c.rows {
				cell := r.IntN(width+1) * min(entry, 1)
				code[row] = append(code[row], uint64(cell))
				for i := 0; i < len(terms) && cell < width; i++ {
					sum := &sums[(first+cell)*len(terms)+i]
					sum.Add(sum, &terms[i])
				}
				first += width
			}
		}
		var want []byte
		for i := range sums {
			want = append(want, sums[i].Bytes()...)
		}
		t.Run(name, func(t *testing.T) {
			forEngines(t, func(t *testing.T, engine *fieldlanes.Engine) {
				got, err := edwardsGroup(engine).evaluate(t.Context(), part, blocks, nil, he.Run{Threads: 1, Progress: func(float64) {}})
				if err != nil || !bytes.Equal(got, want) {
					t.Errorf("got %x, %v, want %x", got, err, want)
				}
			})
		})
	}
}

func TestAFaultyKernelIsAnError(t *testing.T) {
	faulty := *fieldlanes.Best()
	faulty.Square = func(dst, a *fieldlanes.Batch, _ int) { *dst = *a }
	g := newEdwards().generator()
	blocks := []he.Block[*Ciphertext]{{Ciphertext: &Ciphertext{pair: &pairOf[edwardsPoint]{halves: [2]edwardsPoint{g, g}}}}}
	blocks = slices.Repeat(blocks, 100)
	part := &he.Part{Rows: []int{1}, Code: matrix{{0}}, Words: 1, Weights: matrix{{0xabcdef}}}
	if _, err := edwardsGroup(&faulty).evaluate(t.Context(), part, blocks, nil, he.Run{Threads: 1, Progress: func(float64) {}}); err == nil {
		t.Error("it gave sums")
	}
}

// awkwardEncodings are every number near 0 and p, with either top bit, the
// awkward points, and random bytes.
func awkwardEncodings() (all [][]byte) {
	for offset := int64(-40); offset < 20; offset++ {
		for _, top := range []byte{0, 0x80} {
			x := big.NewInt(offset)
			encoded := x.Mod(x, new(big.Int).Lsh(big.NewInt(1), 255)).FillBytes(make([]byte, 32))
			encoded[0] |= top
			slices.Reverse(encoded)
			all = append(all, encoded)
		}
	}
	for _, p := range awkwardPoints() {
		all = append(all, p.Bytes())
	}
	random := rand.NewChaCha8([32]byte{})
	for i := range 240 {
		encoded := make([]byte, 32)
		if _, _ = random.Read(encoded); i%3 > 0 {
			encoded[0], encoded[31] = encoded[0]&^1, encoded[31]&0x7f // as ristretto255 wants
		}
		all = append(all, encoded)
	}
	return all
}

func TestBulkDecodingAgainstTheLibraries(t *testing.T) {
	references := map[string]func([]byte) bool{
		Ed25519: func(encoded []byte) bool {
			p, err := new(edwardsPoint).SetBytes(encoded)
			return err == nil && bytes.Equal(p.Bytes(), encoded)
		},
		Ristretto255: func(encoded []byte) bool { return circlgroup.Ristretto255.NewElement().UnmarshalBinary(encoded) == nil },
	}
	forEngines(t, func(t *testing.T, e *fieldlanes.Engine) {
		for name, isPoint := range references {
			g, accepted, left := OnEngine(name, e).group().(*groupOf[edwardsPoint]), 0, 0
			decoder := g.lanes.newDecoder()
			for chunk := range slices.Chunk(awkwardEncodings(), pointsAtOnce-1) {
				points := make([]*edwardsPoint, len(chunk))
				for i := range points {
					points[i] = new(edwardsPoint)
				}
				done := decoder(points, slices.Concat(chunk...))
				for i, encoded := range chunk {
					var alone edwardsPoint
					want, again := isPoint(encoded), make([]byte, 32)
					if err := g.decode(&alone, encoded); (err == nil) != want || done>>i&1 == 1 && (!want || alone.Equal(points[i]) == 0) {
						t.Fatalf("%s: %x is a point: %t; alone it gives %v, and in bulk %d", name, encoded, want, err, done>>i&1)
					}
					if want {
						accepted, left = accepted+1, left+int(^done>>i&1)
						if g.encode(again, &alone); !bytes.Equal(again, encoded) {
							t.Fatalf("%s: %x comes back as %x", name, encoded, again)
						}
					}
				}
			}
			// Leaving a point to the library is right, but slow.
			if accepted < 40 || left > 30 || name == Ristretto255 && left > 0 {
				t.Errorf("%s: of %d points, %d were left", name, accepted, left)
			}
		}
	})
}

func TestBulkErrorsAreTheFirstReleases(t *testing.T) {
	for _, name := range []string{Ed25519, Ristretto255, P256} {
		own, _ := NewScheme(name)
		key, _ := GenerateKey(own)
		c, _ := key.PublicKey().Encrypt(1)
		sound, size := bytes.Repeat(c.Bytes(), 35), own.CiphertextSize()/2
		for _, point := range []int{0, 1, 31, 32, 33, 69} {
			vector := bytes.Clone(sound)
			copy(vector[point*size:], bytes.Repeat([]byte{0xff}, size))
			copy(vector[69*size:], bytes.Repeat([]byte{0xff}, size))
			_, got := own.ParseCiphertexts(vector)
			if _, want := FirstRelease(name).ParseCiphertexts(vector); want == nil || fmt.Sprint(got) != want.Error() {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}

// Every point of a class has the class's encoding, and equals the others.
func TestRistrettoClasses(t *testing.T) {
	r, reference := ristretto{newEdwards()}, circl{circlgroup.Ristretto255}
	got, want := make([]byte, 32), make([]byte, 32)
	for k := range uint64(40) {
		var p edwardsPoint
		var element circlPoint
		r.mulGenerator(&p, r.smallScalar(0, k))
		reference.mulGenerator(&element, r.smallScalar(0, k))
		reference.encode(want, &element)
		for multiple := uint64(0); multiple < 8; multiple += 2 {
			same, g := mulVarTime(r, multiple, OrderEight()), r.generator()
			if r.encode(got, same.Add(&same, &p)); !bytes.Equal(got, want) || !r.equal(&same, &p) || r.equal(g.Add(&g, &same), &p) {
				t.Fatalf("%d·G with torsion %d is %x, not %x", k, multiple, got, want)
			}
		}
	}
}

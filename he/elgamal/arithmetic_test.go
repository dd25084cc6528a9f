package elgamal

import (
	"crypto/elliptic"
	"encoding/binary"
	"slices"
	"testing"

	"filippo.io/nistec"
	"pgregory.net/rapid"

	"github.com/winnow/winnow/he"
)

// integers is the group of uint64, in which sums and logarithms can be read
// off. It has only the methods that evaluation and search call.
type integers struct {
	curve[uint64]
	fingerprintMask uint64
}

func (integers) identity() uint64             { return 0 }
func (integers) equal(a, b *uint64) bool      { return *a == *b }
func (integers) add(dst, a, b *uint64)        { *dst = *a + *b }
func (integers) sub(dst, a, b *uint64)        { *dst = *a - *b }
func (integers) double(dst, a *uint64)        { *dst = 2 * *a }
func (integers) fingerprintsAtOnce() int      { return 3 }
func (integers) pointSize() int               { return 8 }
func (integers) encode(dst []byte, a *uint64) { binary.LittleEndian.PutUint64(dst, *a) }

func (g integers) fingerprints(dst, points []uint64) {
	for i, p := range points {
		dst[i] = min(p, -p) >> 32 & g.fingerprintMask
	}
}

const oddBase = 0x9e3779b97f4a7c15

// scrambled has values below each line's bound, or any where that is 0, plus the
// line's floor.
type scrambled struct {
	bounds []uint64
	floors map[int]uint64
	asked  func(entry int)
}

func (s scrambled) at(line, entry int) uint64 {
	v := uint64(entry+1) * oddBase * uint64(2*line+1)
	if v ^= v >> 29; s.bounds[line] > 0 {
		v %= s.bounds[line]
	}
	return v + s.floors[line]
}

func (s scrambled) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		for i := range line {
			s.asked(firstEntry + i)
			line[i] = s.at(firstLine+l, firstEntry+i)
		}
	}
}

func TestEvaluateAgainstClearSums(t *testing.T) {
	g := &groupOf[uint64]{curve: integers{}}
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.IntRange(0, 12), 1, 12).Draw(t, "rows")
		var blocks []he.Block[*Ciphertext]
		present, gap := map[int]bool{}, rapid.IntRange(1, 5).Draw(t, "gap")
		for i := range rapid.SampledFrom([]int{1, 2, 65, 300, 3000}).Draw(t, "blocks") {
			position := i + i/gap
			present[position] = true
			c := &pairOf[uint64]{group: g, halves: [2]uint64{uint64(i+1) * oddBase, uint64(i*i + 3)}}
			blocks = append(blocks, he.Block[*Ciphertext]{Position: position, Ciphertext: &Ciphertext{pair: c}})
		}
		asked := func(entry int) {
			if !present[entry] {
				t.Errorf("asked for entry %d, which is in no block", entry)
			}
		}
		code, weights := scrambled{asked: asked}, scrambled{asked: asked, floors: map[int]uint64{}}
		for _, width := range rows {
			code.bounds = append(code.bounds, uint64(width+2))
		}
		for word, bits := range rapid.SliceOfN(rapid.IntRange(0, 64), 1, 3).Draw(t, "weight bits") {
			weights.bounds = append(weights.bounds, 1<<bits)
			weights.floors[word] = rapid.SampledFrom([]uint64{0, 1, 1 << 20}).Draw(t, "floor")
		}
		if word := rapid.IntRange(0, 3).Draw(t, "ones"); word < len(weights.bounds) {
			weights.bounds[word], weights.floors[word] = 1, 1
		}
		part := &he.Part{Rows: rows, Code: code, Words: len(weights.bounds), Weights: weights}

		want := make([]uint64, 2*part.Cells()*part.Words)
		for _, b := range blocks {
			start := 0
			for row, width := range rows {
				for word := range part.Words {
					if cell := int(code.at(row, b.Position)); cell < width {
						for half, x := range halvesOf[uint64](b.Ciphertext.pair) {
							want[2*((start+cell)*part.Words+word)+half] += x * weights.at(word, b.Position)
						}
					}
				}
				start += width
			}
		}
		run := he.Run{Threads: rapid.IntRange(1, 6).Draw(t, "threads"), Progress: func(float64) {}}
		encoded, err := g.evaluate(t.Context(), part, blocks, nil, run)
		if expected, _ := binary.Append(nil, binary.LittleEndian, want); err != nil || !slices.Equal(encoded, expected) {
			t.Fatalf("got %x, %v, want %x", encoded, err, expected)
		}
	})
}

func TestLogarithms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// With few bits, fingerprints collide.
		mask := rapid.SampledFrom([]uint64{0x3f, 1<<32 - 1}).Draw(t, "mask")
		table := newLogTable[uint64](integers{fingerprintMask: mask}, oddBase)
		for range 10 {
			limit := rapid.Uint64Range(0, 1<<18).Draw(t, "limit")
			for _, x := range []uint64{0, limit, limit + 1, rapid.Uint64Range(0, 2*limit).Draw(t, "x"), 1<<64 - 1} {
				target := x * oddBase
				if got, ok := table.find(&target, limit); ok != (x <= limit) || ok && got != x {
					t.Fatalf("the logarithm %d, up to %d, is found as %d, %t", x, limit, got, ok)
				}
			}
		}
	})
}

// A walk has no chord where it meets the identity, its step, or the step's negative.
func TestChordsGiveTheLibrarysFingerprints(t *testing.T) {
	c := newNIST(nistec.NewP384Point, elliptic.P384().Params())
	for _, stride := range []uint64{0, 1, 1 << 40} {
		step := mulVarTime(c, stride, new(c.generator()))
		points := []*nistec.P384Point{mulVarTime(c, 5, &step)}
		for i := range 10 {
			points = append(points, nil)
			c.sub(&points[i+1], &points[i], &step)
		}
		together, alone := make([]uint64, len(points)), make([]uint64, len(points))
		c.fingerprints(together, points)
		for i := range points {
			c.fingerprints(alone[i:], points[i:i+1])
		}
		if !slices.Equal(together, alone) || alone[0] != alone[10] || (alone[0] == alone[1]) != (stride == 0) {
			t.Errorf("steps of %d: got %x, and one at a time %x", stride, together, alone)
		}
	}
}

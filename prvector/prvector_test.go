package prvector_test

import (
	"crypto/aes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
)

func TestMain(m *testing.M) { testseed.Main(m) }

var testSeed = [32]byte{1, 2, 3}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var fields = []*field.Field{
	must(field.New(2, 1)), must(field.New(3, 1)), must(field.New(786433, 1)), must(field.New(1<<61-1, 1)),
	must(field.New(2, 8)), must(field.New(2, 64)), must(field.New(3, 2)), must(field.New(1<<32-5, 2)),
}

func powerOfTwo(bits int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(bits)) }

// permuted follows the written derivation, in math/big.
func permuted(bits, index int) *big.Int {
	key := prf.New(testSeed).Derive(fmt.Sprint("prvector/", bits))
	block := must(aes.NewCipher(key[:16]))
	bounds := [2]*big.Int{powerOfTwo((bits + 1) / 2), powerOfTwo(bits / 2)}
	var sides [2]*big.Int
	sides[1], sides[0] = new(big.Int).DivMod(big.NewInt(int64(index)), bounds[0], new(big.Int))
	rounds := 10
	if bits < 40 {
		rounds = 24
	}
	for round := range rounds {
		buffer := sides[round%2].FillBytes(make([]byte, 16))
		buffer[0] = byte(round)
		slices.Reverse(buffer)
		block.Encrypt(buffer, buffer)
		slices.Reverse(buffer)
		target := sides[1-round%2]
		target.Xor(target, new(big.Int).SetBytes(buffer)).Mod(target, bounds[1-round%2])
	}
	return sides[0].Add(sides[0], sides[1].Mul(sides[1], bounds[0]))
}

// digits returns the lowest digits of n, and whether they are all of it.
func digits(f *field.Field, n *big.Int, count int) (words []uint64, complete bool) {
	q := new(big.Int).SetUint64(f.Max())
	q.Add(q, big.NewInt(1))
	for range count {
		var digit *big.Int
		n, digit = new(big.Int).DivMod(n, q, new(big.Int))
		words = append(words, digit.Uint64())
	}
	return words, n.Sign() == 0
}

func TestEveryWidthMatchesSpecification(t *testing.T) {
	for _, f := range fields {
		for bits := 1; bits <= 240; bits++ {
			length := math.MaxInt
			if bits < 31 || bits < 63 && length > math.MaxInt32 {
				length = 1 << bits
			}
			v := must(prvector.New(testSeed, f, length, bits))
			largest := new(big.Int).Sub(powerOfTwo(bits), big.NewInt(1))
			if top, complete := digits(f, largest, v.Words()); !complete || top[len(top)-1] == 0 {
				t.Fatalf("%v: %d words are not the least for %d bits", f, v.Words(), bits)
			}
			for _, index := range []int{0, length - 1} {
				image := permuted(bits, index)
				want, _ := digits(f, image, v.Words())
				if got := must(v.Entry(index)); !slices.Equal(got, want) {
					t.Fatalf("%v, %d bits: Entry(%d) = %v, want %v", f, bits, index, got, want)
				}
				if got, ok := v.Index(want); !ok || got != index {
					t.Fatalf("%v, %d bits: Index = %d, %t, want %d", f, bits, got, ok, index)
				}
				// These agree with the entry modulo a power of two.
				for _, excess := range []int{bits, 256} {
					if alias, complete := digits(f, new(big.Int).Add(image, powerOfTwo(excess)), v.Words()); complete {
						if _, ok := v.Index(alias); ok {
							t.Fatalf("%v, %d bits: Index accepted an entry plus 2^%d", f, bits, excess)
						}
					}
				}
			}
		}
	}
}

// Every string of words up to q, which is just outside the field, is tried.
func TestIndexAcceptsExactlyTheEntries(t *testing.T) {
	for _, f := range []*field.Field{fields[0], fields[1], fields[6]} {
		for bits := 1; bits <= 8; bits++ {
			for _, length := range []int{1, 1<<bits - 1, 1 << bits} {
				v, base, accepted := must(prvector.New(testSeed, f, length, bits)), f.Max()+2, 0
				for n := range uint64(math.Round(math.Pow(float64(base), float64(v.Words())))) {
					words := make([]uint64, v.Words())
					for i := range words {
						words[i], n = n%base, n/base
					}
					if index, ok := v.Index(words); ok {
						if accepted++; !slices.Equal(must(v.Entry(index)), words) {
							t.Fatalf("%v, %d bits: %v is not entry %d", f, bits, words, index)
						}
					}
				}
				if accepted != length {
					t.Errorf("%v, %d bits: accepted %d, want %d", f, bits, accepted, length)
				}
			}
		}
	}
}

func newRows(words, length int) [][]uint64 {
	rows := make([][]uint64, words)
	for i := range rows {
		rows[i] = make([]uint64, length)
	}
	return rows
}

func TestFillMatchesEntry(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, bits := rapid.SampledFrom(fields).Draw(t, "field"), rapid.IntRange(10, 240).Draw(t, "bits")
		start, count := rapid.IntRange(0, 900).Draw(t, "start"), rapid.IntRange(0, 100).Draw(t, "count")
		v := must(prvector.New(testSeed, f, 1000, bits))
		rows := newRows(v.Words(), count)
		if err := v.Fill(rows, start); err != nil {
			t.Fatal(err)
		}
		for i := range count {
			for word, want := range must(v.Entry(start + i)) {
				if rows[word][i] != want {
					t.Fatalf("word %d of entry %d is %d, want %d", word, start+i, rows[word][i], want)
				}
			}
		}
	})
}

// A cell that holds two entries is falsely pure at the rate length/2^bits.
func TestSumsOfEntriesRarelyHaveAnIndex(t *testing.T) {
	const length, bits, want = 1 << 14, 20, 1 << (14 + 14 - 20)
	f := must(field.New(2, bits))
	v := must(prvector.New(testSeed, f, length, bits))
	got := 0
	for i := range length {
		if _, ok := v.Index([]uint64{f.Add(must(v.Entry(i))[0], must(v.Entry((i + 1) % length))[0])}); ok {
			got++
		}
	}
	if math.Abs(float64(got-want)) > 4*math.Sqrt(want) {
		t.Errorf("%d sums have an index, want about %d", got, want)
	}
}

func TestSampleDrawsAFreshSeed(t *testing.T) {
	a, b := must(prvector.Sample(fields[2], 10, 70)), must(prvector.Sample(fields[2], 10, 70))
	if _, ok := b.Index(must(a.Entry(3))); ok {
		t.Error("two samples share an entry")
	}
	if index, _ := must(prvector.New(a.Seed(), fields[2], 10, 70)).Index(must(a.Entry(3))); index != 3 {
		t.Error("the seed does not reproduce the vector")
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestBadParameters(t *testing.T) {
	f := fields[2]
	v := must(prvector.New(testSeed, f, 10, 30))
	var none *prvector.Vector
	for i, err := range []error{
		errorOf(prvector.Sample(nil, 1, 8)), errorOf(prvector.Sample(new(field.Field), 1, 8)),
		errorOf(prvector.Sample(f, 1, 0)), errorOf(prvector.Sample(f, 1, 241)),
		errorOf(prvector.Sample(f, 0, 8)), errorOf(prvector.Sample(f, 257, 8)),
		errorOf(v.Entry(-1)), errorOf(v.Entry(10)), errorOf(v.Entry(math.MaxInt)),
		errorOf(none.Entry(0)), errorOf(new(prvector.Vector).Entry(0)), none.Fill(nil, 0),
		v.Fill(nil, 0), v.Fill(newRows(3, 1), 0), v.Fill([][]uint64{{0}, {}}, 0),
		v.Fill(newRows(2, 2), 9), v.Fill(newRows(2, 2), -1), v.Fill(newRows(2, 2), math.MaxInt),
	} {
		if !errors.Is(err, prvector.ErrParams) {
			t.Errorf("case %d: got %v, want ErrParams", i, err)
		}
	}
	entry := must(v.Entry(0))
	for _, words := range [][]uint64{nil, entry[:1], append(entry, 0)} {
		for _, v := range []*prvector.Vector{v, none} {
			if _, ok := v.Index(words); ok {
				t.Errorf("Index accepted %v", words)
			}
		}
	}
}

func BenchmarkVector(b *testing.B) {
	const n = 8192
	for _, bits := range []int{20, 70, 160} {
		v := must(prvector.New(testSeed, fields[2], n, bits))
		b.Run(fmt.Sprintf("Fill/bits=%d", bits), func(b *testing.B) {
			rows := newRows(v.Words(), n)
			for b.Loop() {
				if err := v.Fill(rows, 0); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/n, "ns/entry")
		})
		b.Run(fmt.Sprintf("Index/bits=%d", bits), func(b *testing.B) {
			entry := must(v.Entry(1))
			for b.Loop() {
				v.Index(entry)
			}
		})
	}
}

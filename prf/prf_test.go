package prf_test

import (
	"crypto/aes"
	"crypto/sha3"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/prf"
)

func TestMain(m *testing.M) { testseed.Main(m) }

var testKey = [32]byte{1, 2, 3}

func mustCodomain(tb rapid.TB, size uint64) *prf.Func {
	tb.Helper()
	f, err := prf.New(testKey).Codomain(size)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func shake(length int, use string, key, input []byte) []byte {
	return sha3.SumSHAKE256(slices.Concat([]byte("winnow/prf/v1/"+use), key, input), length)
}

// specified follows the written derivation, in math/big.
func specified(t rapid.TB, size *big.Int, input []byte) *big.Int {
	keys := shake(48, "codomain", testKey[:], size.Bytes())
	random := shake(len(size.Bytes())+16, "eval", keys[:32], input)
	if !size.IsUint64() {
		return new(big.Int).Mod(new(big.Int).SetBytes(random), size)
	}
	width, offset := 16, 0
	if size.Uint64() <= 1<<32 {
		width = 8
	}
	if len(input) == 16 {
		counter := slices.Clone(input)
		if width == 8 {
			offset = 8 * int(input[15]&1)
			binary.BigEndian.PutUint64(counter[8:], binary.BigEndian.Uint64(input[8:])/2)
		}
		block, err := aes.NewCipher(keys[32:])
		if err != nil {
			t.Fatal(err)
		}
		block.Encrypt(random, counter)
	}
	random = random[offset : offset+width]
	slices.Reverse(random)
	value := new(big.Int).SetBytes(random)
	return value.Rsh(value.Mul(value, size), uint(8*width))
}

var sizes = rapid.OneOf(rapid.Uint64Min(1), rapid.SampledFrom([]uint64{1, 3, 1 << 32, 1<<32 + 1, 3 << 62, math.MaxUint64}))

func TestEvalMatchesSpecification(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := new(big.Int).SetUint64(sizes.Draw(t, "size"))
		for _, length := range []int{0, 1, 15, 16, 17, 200} {
			input := rapid.SliceOfN(rapid.Byte(), length, length).Draw(t, "input")
			if got, want := mustCodomain(t, size.Uint64()).Eval(input), specified(t, size, input); got != want.Uint64() {
				t.Fatalf("Eval = %d, want %d", got, want)
			}
			for _, shift := range []uint{0, 64, 300} {
				size := new(big.Int).Lsh(size, shift)
				want := specified(t, size, input)
				f, err := prf.New(testKey).BigCodomain(size)
				size.SetInt64(1) // f must have its own copy
				if got := f.Eval(input); err != nil || got.Cmp(want) != 0 {
					t.Fatalf("big Eval = %d, %v, want %d", got, err, want)
				}
			}
		}
	})
}

func TestDeriveMatchesSpecification(t *testing.T) {
	for _, label := range []string{"", "a", "rows"} {
		if got, want := prf.New(testKey).Derive(label), shake(32, "derive", testKey[:], []byte(label)); got != [32]byte(want) {
			t.Errorf("Derive(%q) = %x, want %x", label, got, want)
		}
	}
}

func TestFillMatchesAt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, stream := mustCodomain(t, sizes.Draw(t, "size")), rapid.Uint64().Draw(t, "stream")
		// Just below these, the counter carries or wraps.
		start := rapid.SampledFrom([]uint64{0, 1 << 32, 1 << 33, 1 << 63}).Draw(t, "edge") - rapid.Uint64Max(1200).Draw(t, "before")
		for _, n := range []int{0, 1, 2, 5, 23, 47, 48, 511, 512, 513, 1100} {
			dst := make([]uint64, n)
			f.Fill(dst, stream, start)
			for i, got := range dst {
				if want := f.At(stream, start+uint64(i)); got != want {
					t.Fatalf("value %d of %d is %d, want %d", i, n, got, want)
				}
			}
		}
	})
}

func TestConcurrentFill(t *testing.T) {
	f := mustCodomain(t, 1000)
	var group sync.WaitGroup
	for stream := range uint64(4) {
		group.Go(func() {
			dst := make([]uint64, 8192)
			f.Fill(dst, stream, 0)
			for i, got := range dst {
				if got != f.At(stream, uint64(i)) {
					t.Errorf("stream %d differs at %d", stream, i)
					return
				}
			}
		})
	}
	group.Wait()
}

// A shared key would tie the two codomains' values together, and a bias or a
// shared stream would skew the pairs too.
func TestCodomainsAndStreamsAreIndependent(t *testing.T) {
	const samples, cells = 1 << 16, 7 * 7 * 8
	a, b, c := make([]uint64, samples), make([]uint64, samples), make([]uint64, samples)
	mustCodomain(t, 7).Fill(a, 0, 0)
	mustCodomain(t, 7).Fill(b, 1, 0)
	mustCodomain(t, 8).Fill(c, 0, 0)
	var counts [cells]float64
	for i := range samples {
		counts[a[i]+7*b[i]+49*c[i]]++
	}
	chiSquared, mean := 0.0, float64(samples)/cells
	for _, count := range counts {
		chiSquared += (count - mean) * (count - mean) / mean
	}
	if deviations := (chiSquared - (cells - 1)) / math.Sqrt(2*(cells-1)); math.Abs(deviations) > 4 {
		t.Errorf("χ² is %.1f standard deviations from its mean", deviations)
	}
}

func TestAtDoesNotAllocate(t *testing.T) {
	f := mustCodomain(t, 28)
	if allocations := testing.AllocsPerRun(1000, func() { f.At(1, 2) }); allocations != 0 {
		t.Errorf("At makes %v allocations", allocations)
	}
}

func TestBadParameters(t *testing.T) {
	var none *prf.PRF
	for p, size := range map[*prf.PRF]uint64{prf.New(testKey): 0, none: 5} {
		if _, err := p.Codomain(size); !errors.Is(err, prf.ErrParams) {
			t.Errorf("Codomain(%d): %v", size, err)
		}
	}
	for _, size := range []*big.Int{nil, big.NewInt(0), big.NewInt(-1)} {
		if _, err := prf.New(testKey).BigCodomain(size); !errors.Is(err, prf.ErrParams) {
			t.Errorf("BigCodomain(%d): %v", size, err)
		}
	}
	if none.Derive("a") != new(prf.PRF).Derive("a") {
		t.Error("nil and zero PRFs differ")
	}
	for f, bigFunc := range map[*prf.Func]*prf.BigFunc{nil: nil, {}: {}} {
		dst := []uint64{1}
		if f.Fill(dst, 0, 0); dst[0]|f.At(0, 0)|f.Eval(nil)|bigFunc.Eval(nil).Uint64() != 0 {
			t.Error("a zero function returned a non-zero value")
		}
	}
}

func BenchmarkFill(b *testing.B) {
	for _, size := range []uint64{28, 1<<61 - 1} {
		for _, n := range []int{8, 40, 64, 8192} {
			b.Run(fmt.Sprintf("size=%d/n=%d", size, n), func(b *testing.B) {
				f, dst := mustCodomain(b, size), make([]uint64, n)
				for b.Loop() {
					f.Fill(dst, 1, 0)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/value")
			})
		}
	}
}

func BenchmarkAt(b *testing.B) {
	f := mustCodomain(b, 28)
	for b.Loop() {
		f.At(1, 2)
	}
}

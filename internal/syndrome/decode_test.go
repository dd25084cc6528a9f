package syndrome_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/syndrome"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func mustField(tb testing.TB, p uint64, degree int) *field.Field {
	tb.Helper()
	f, err := field.New(p, degree)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func testFields(t *testing.T) []*field.Field {
	return []*field.Field{
		mustField(t, 2, 1), mustField(t, 3, 1), mustField(t, 17, 1), mustField(t, 786433, 1), mustField(t, 1<<61-1, 1),
		mustField(t, 2, 4), mustField(t, 2, 32), mustField(t, 2, 64), mustField(t, 3, 3), mustField(t, 65537, 2), mustField(t, 257, 3),
	}
}

// randomTerms returns ascending locators from 1 to limit, and non-zero values.
func randomTerms(f *field.Field, seed uint64, count int, limit uint64) (locators, values []uint64) {
	random, set := rand.New(rand.NewPCG(seed, 0)), map[uint64]bool{}
	for uint64(len(set)) < min(uint64(count), limit) {
		set[1+random.Uint64N(limit)] = true
	}
	for range set {
		values = append(values, 1+random.Uint64N(f.Max()))
	}
	return slices.Sorted(maps.Keys(set)), values
}

// powerSums takes nil values as all 1.
func powerSums(f *field.Field, locators, values []uint64, count int) []uint64 {
	sums := make([]uint64, count)
	for i, locator := range locators {
		term := uint64(1)
		if values != nil {
			term = values[i]
		}
		for j := range sums {
			term = f.Mul(term, locator)
			sums[j] = f.Add(sums[j], term)
		}
	}
	return sums
}

func oddPowerSums(f *field.Field, locators []uint64, count int) []uint64 {
	all, odd := powerSums(f, locators, nil, 2*count), make([]uint64, count)
	for j := range odd {
		odd[j] = all[2*j]
	}
	return odd
}

// decoder is one of the three, with the sums that it undoes.
type decoder struct {
	name        string
	sumsPerTerm int
	serves      func(f *field.Field, sums int) bool
	encode      func(f *field.Field, locators, values []uint64, sums int) []uint64
	decode      func(f *field.Field, sums []uint64) (locators, values []uint64, err error)
}

func withoutValues(decode func(*field.Field, []uint64) ([]uint64, error)) func(*field.Field, []uint64) ([]uint64, []uint64, error) {
	return func(f *field.Field, sums []uint64) ([]uint64, []uint64, error) {
		locators, err := decode(f, sums)
		return locators, nil, err
	}
}

var decoders = []decoder{
	{
		"Decode", 2, func(*field.Field, int) bool { return true }, powerSums,
		func(f *field.Field, sums []uint64) ([]uint64, []uint64, error) {
			return syndrome.Decode(f, sums, len(sums)/2, syndrome.Roots)
		},
	},
	{
		"Decode of a set", 1, func(f *field.Field, n int) bool { return f.Characteristic() > uint64(n) },
		func(f *field.Field, locators, _ []uint64, n int) []uint64 { return powerSums(f, locators, nil, n) },
		withoutValues(func(f *field.Field, sums []uint64) ([]uint64, error) {
			locators, _, err := syndrome.Decode(f, sums, len(sums), syndrome.Roots)
			return locators, err
		}),
	},
	{
		"DecodeBinary", 1, func(f *field.Field, _ int) bool { return f.Characteristic() == 2 },
		func(f *field.Field, locators, _ []uint64, n int) []uint64 { return oddPowerSums(f, locators, n) },
		withoutValues(syndrome.DecodeBinary),
	},
}

// verify decodes, and checks that an answer is valid and reproduces the sums.
func (d decoder) verify(t rapid.TB, f *field.Field, sums []uint64) (locators []uint64, ok bool) {
	input := slices.Clone(sums)
	locators, values, err := d.decode(f, input)
	if !slices.Equal(input, sums) {
		t.Fatalf("%s modified its input", d.name)
	}
	if err != nil {
		if !errors.Is(err, syndrome.ErrUndecodable) || locators != nil || values != nil {
			t.Fatalf("%s failed with %v, %v, %v", d.name, locators, values, err)
		}
		return nil, false
	}
	if len(locators) > len(sums)/d.sumsPerTerm || slices.Contains(locators, 0) || slices.Contains(values, 0) ||
		len(slices.Compact(slices.Clone(locators))) != len(locators) || !slices.Equal(d.encode(f, locators, values, len(sums)), sums) {
		t.Fatalf("%s in %v turned %v into %v, %v", d.name, f, sums, locators, values)
	}
	return locators, true
}

func TestDecodersRecoverTerms(t *testing.T) {
	for _, f := range testFields(t) {
		t.Run(f.String(), rapid.MakeCheck(func(t *rapid.T) {
			n := rapid.IntRange(0, 24).Draw(t, "sums")
			// Small limits give runs of locators, and those of a subfield.
			limit := min(f.Max(), rapid.SampledFrom([]uint64{20, 250, f.Max()}).Draw(t, "limit"))
			for _, d := range decoders {
				if !d.serves(f, n) {
					continue
				}
				capacity := n / d.sumsPerTerm
				count := capacity + 2 - rapid.IntRange(0, capacity+2).Draw(t, "slack")
				locators, values := randomTerms(f, rapid.Uint64().Draw(t, "seed"), count, limit)
				got, ok := d.verify(t, f, d.encode(f, locators, values, n))
				if len(locators) <= capacity && (!ok || !slices.Equal(got, locators)) {
					t.Fatalf("%s = %v, %t, want %v", d.name, got, ok, locators)
				}
			}
		}))
	}
}

// Of all possible sums, exactly as many decode as there are sets of terms.
func TestEverySyndromeOfSmallFields(t *testing.T) {
	for _, c := range []struct {
		p            uint64
		degree, sums int
	}{{2, 1, 6}, {3, 1, 6}, {2, 2, 6}, {5, 1, 4}, {5, 1, 5}, {7, 1, 4}, {2, 3, 4}, {3, 2, 4}, {2, 4, 3}, {5, 2, 3}} {
		f := mustField(t, c.p, c.degree)
		for _, d := range decoders {
			if !d.serves(f, c.sums) {
				continue
			}
			want, ways := uint64(0), uint64(1)
			for k := range uint64(c.sums/d.sumsPerTerm + 1) {
				want += ways
				if ways = ways * (f.Max() - k) / (k + 1); d.sumsPerTerm == 2 {
					ways *= f.Max()
				}
			}
			var got uint64
			for sums, more := make([]uint64, c.sums), true; more; more = increment(sums, f.Max()) {
				if _, ok := d.verify(t, f, sums); ok {
					got++
				}
			}
			if got != want {
				t.Errorf("%s in %v decodes %d strings of %d sums, want %d", d.name, f, got, c.sums, want)
			}
		}
	}
}

func increment(digits []uint64, largest uint64) bool {
	for i := range digits {
		if digits[i]++; digits[i] <= largest {
			return true
		}
		digits[i] = 0
	}
	return false
}

// These sets include every non-zero element of a field.
func TestManyTerms(t *testing.T) {
	const count = 256
	for _, f := range []*field.Field{mustField(t, 257, 1), mustField(t, 2, 8), mustField(t, 786433, 1), mustField(t, 2, 64)} {
		locators, values := randomTerms(f, 1, count, f.Max())
		for _, d := range decoders {
			if n := count * d.sumsPerTerm; d.serves(f, n) {
				if got, _ := d.verify(t, f, d.encode(f, locators, values, n)); !slices.Equal(got, locators) {
					t.Errorf("%s in %v found %d of %d terms", d.name, f, len(got), len(locators))
				}
			}
		}
	}
}

func TestDecodersRefuseBadInput(t *testing.T) {
	for _, d := range decoders {
		for _, f := range []*field.Field{nil, new(field.Field), mustField(t, 2, 2), mustField(t, 3, 1)} {
			for _, sums := range [][]uint64{{4}, {0, 0, 0}} {
				if f.Contains(sums[0]) && d.serves(f, len(sums)) {
					continue
				}
				if _, ok := d.verify(t, f, sums); ok {
					t.Errorf("%s in %v accepted %v", d.name, f, sums)
				}
			}
		}
	}
}

func TestAddOddPowers(t *testing.T) {
	for _, f := range testFields(t) {
		locators, _ := randomTerms(f, 1, 3, f.Max())
		for _, n := range []int{0, 1, 2, 3, 7, 8, 9, 50, 63, 64, 65, 128, 200} {
			got := make([]uint64, n)
			for _, locator := range locators {
				syndrome.AddOddPowers(f, got, locator)
			}
			if want := oddPowerSums(f, locators, n); !slices.Equal(got, want) {
				t.Errorf("%v: got %v, want %v", f, got, want)
			}
		}
	}
}

func BenchmarkDecoders(b *testing.B) {
	for _, f := range []*field.Field{mustField(b, 786433, 1), mustField(b, 1<<61-1, 1), mustField(b, 65537, 2), mustField(b, 2, 32), mustField(b, 2, 64)} {
		for _, d := range decoders {
			for _, count := range []int{50, 1024} {
				if !d.serves(f, count) {
					continue
				}
				b.Run(fmt.Sprintf("%s/%v/t=%d", d.name, f, count), func(b *testing.B) {
					locators, values := randomTerms(f, 1, count, f.Max())
					sums := d.encode(f, locators, values, count*d.sumsPerTerm)
					for b.Loop() {
						if _, _, err := d.decode(f, sums); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}

func BenchmarkAddOddPowers(b *testing.B) {
	f := mustField(b, 2, 32)
	for _, count := range []int{4, 50, 1024} {
		b.Run(fmt.Sprintf("t=%d", count), func(b *testing.B) {
			sums := make([]uint64, count)
			for b.Loop() {
				syndrome.AddOddPowers(f, sums, 0x9e3779b9)
			}
		})
	}
}

func ExampleDecode() {
	f, _ := field.New(101, 1)
	// 5·2^j + 1·3^j, for j from 1 to 4.
	fmt.Println(syndrome.Decode(f, []uint64{13, 29, 67, 60}, 2, syndrome.Roots))
	// Output: [2 3] [5 1] <nil>
}

package field_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/winnow/winnow/field"
)

func monic(p uint64, degree int, tail uint64) []uint64 {
	coefficients := make([]uint64, degree, degree+1)
	for i := range coefficients {
		coefficients[i], tail = tail%p, tail/p
	}
	return append(coefficients, 1)
}

func power(p uint64, e int) uint64 { return uint64(math.Round(math.Pow(float64(p), float64(e)))) }

// isIrreducible is trial division.
func isIrreducible(p uint64, polynomial []uint64) bool {
	for degree := 1; 2*degree < len(polynomial); degree++ {
		for tail := range power(p, degree) {
			divisor, rest := monic(p, degree, tail), slices.Clone(polynomial)
			for i := len(rest) - 1; i >= degree; i-- {
				for j, c := range divisor {
					rest[i-degree+j] = (rest[i-degree+j] + (p-rest[i])*c) % p
				}
			}
			if slices.Max(rest) == 0 {
				return false
			}
		}
	}
	return true
}

func TestModuliMatchTrialDivision(t *testing.T) {
	for p, maxDegree := range map[uint64]int{2: 10, 3: 6, 5: 4, 7: 4, 11: 3, 13: 3} {
		for degree := 2; degree <= maxDegree; degree++ {
			var smallest []uint64
			for tail := range power(p, degree) {
				modulus := monic(p, degree, tail)
				want := isIrreducible(p, modulus)
				if _, err := field.NewWithModulus(p, modulus); (err == nil) != want {
					t.Fatalf("%v mod %d: irreducible is %t, but the error is %v", modulus, p, want, err)
				}
				if want && smallest == nil {
					smallest = modulus
				}
			}
			if got := mustNew(t, p, degree).Modulus(); !slices.Equal(got, smallest) {
				t.Errorf("GF(%d^%d) has modulus %v, want %v", p, degree, got, smallest)
			}
		}
	}
}

func TestWellKnownBinaryModuli(t *testing.T) {
	for degree, tail := range map[int]uint64{8: 0x1b, 16: 0x2b, 32: 0x8d, 64: 0x1b} {
		if got := mustNew(t, 2, degree).Modulus(); !slices.Equal(got, monic(2, degree, tail)) {
			t.Errorf("GF(2^%d) has modulus %v, want the tail %#x", degree, got, tail)
		}
	}
}

func TestModulusIsCopied(t *testing.T) {
	modulus := []uint64{1, 0, 1}
	f, err := field.NewWithModulus(3, modulus)
	if err != nil {
		t.Fatal(err)
	}
	modulus[0], f.Modulus()[1] = 2, 2
	if got := f.Modulus(); !slices.Equal(got, []uint64{1, 0, 1}) {
		t.Errorf("the modulus became %v", got)
	}
	if f, err := field.NewWithModulus(7, []uint64{3, 1}); err != nil || f.Modulus() != nil || f.Max() != 6 {
		t.Errorf("a linear modulus gave %v, %v", f, err)
	}
}

func TestBadParameters(t *testing.T) {
	errorOf := func(_ *field.Field, err error) error { return err }
	for _, c := range []struct {
		err   error
		cause string
	}{
		{errorOf(field.New(0, 1)), "not prime"},
		{errorOf(field.New(1, 1)), "not prime"},
		{errorOf(field.New(3215031751, 1)), "not prime"},
		{errorOf(field.New(1<<64-59, 1)), "below 2^62"},
		{errorOf(field.New(2, 0)), "not positive"},
		{errorOf(field.New(2, 65)), "more than 2^64"},
		{errorOf(field.New(3, 41)), "more than 2^64"},
		{errorOf(field.New(1<<32+15, 2)), "more than 2^64"},
		{errorOf(field.New(2, math.MaxInt)), "more than 2^64"},
		{errorOf(field.NewWithModulus(3, nil)), "at least 2"},
		{errorOf(field.NewWithModulus(3, []uint64{1, 0, 2})), "monic"},
		{errorOf(field.NewWithModulus(3, []uint64{4, 0, 1})), "not below 3"},
		{errorOf(field.NewWithModulus(5, []uint64{1, 0, 1})), "reducible"},
	} {
		if !errors.Is(c.err, field.ErrParams) || !strings.Contains(c.err.Error(), c.cause) {
			t.Errorf("got %v, want ErrParams with %q", c.err, c.cause)
		}
	}
}

func BenchmarkNew(b *testing.B) {
	for _, f := range []*field.Field{mustNew(b, 786433, 1), mustNew(b, 65537, 2), mustNew(b, 65537, 3), mustNew(b, 2, 64), mustNew(b, 3, 40)} {
		b.Run(f.String(), func(b *testing.B) {
			for b.Loop() {
				mustNew(b, f.Characteristic(), f.Degree())
			}
		})
	}
}

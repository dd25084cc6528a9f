package gf2

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// bitwiseMul multiplies by shifts, with no reciprocal.
func bitwiseMul(degree int, tail, a, b uint64) uint64 {
	var product uint64
	for i := degree - 1; i >= 0; i-- {
		top := product >> (degree - 1)
		product = (product^top<<(degree-1))<<1 ^ top*tail ^ b>>i&1*a
	}
	return product
}

type kernels struct {
	mul    func(m *Modulus, a, b uint64) uint64
	mulAdd func(m *Modulus, dst, src []uint64, scalar uint64)
	dot    func(m *Modulus, a, b []uint64) uint64
}

// check runs kernels at every degree and tail length, on dense random moduli.
func (k kernels) check(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for degree := 1; degree <= 64; degree++ {
		draw := func() uint64 {
			if random.IntN(4) == 0 {
				return (1<<64 - 1) >> (64 - degree) // the most carries
			}
			return random.Uint64() >> (64 - degree)
		}
		for n := range 35 {
			tail, scalar := draw(), draw()
			m := NewModulus(degree, tail)
			// The word after the n must be neither read nor written.
			a, b := make([]uint64, n+1), make([]uint64, n+1)
			for i := range a {
				a[i], b[i] = draw(), draw()
			}
			want, wantDot := slices.Clone(a), uint64(0)
			for i := range n {
				product := bitwiseMul(degree, tail, a[i], b[i])
				if got := k.mul(&m, a[i], b[i]); got != product {
					t.Fatalf("x^%d+%#x: %#x·%#x = %#x, want %#x", degree, tail, a[i], b[i], got, product)
				}
				wantDot ^= product
				want[i] ^= bitwiseMul(degree, tail, b[i], scalar)
			}
			if got := k.dot(&m, a[:n], b[:n]); got != wantDot {
				t.Fatalf("x^%d+%#x: dot of %d = %#x, want %#x", degree, tail, n, got, wantDot)
			}
			if k.mulAdd(&m, a[:n], b[:n], scalar); !slices.Equal(a, want) {
				t.Fatalf("x^%d+%#x: mulAdd of %d = %x, want %x", degree, tail, n, a, want)
			}
		}
	}
}

func TestKernels(t *testing.T) {
	t.Run("generic", kernels{mulGeneric, mulAddGeneric, dotGeneric}.check)
	t.Run("chosen", kernels{mul, mulAdd, dot}.check)
}

func TestInvInEverySmallRing(t *testing.T) {
	const degree = 6
	for tail := range uint64(1 << degree) {
		m := NewModulus(degree, tail)
		for a := range uint64(1 << degree) {
			var want uint64
			for b := range uint64(1 << degree) {
				if bitwiseMul(degree, tail, a, b) == 1 {
					want = b
				}
			}
			if got := m.Inv(a); got != want {
				t.Fatalf("x^6+%#x: 1/%#x = %#x, want %#x", tail, a, got, want)
			}
		}
	}
}

func ExampleModulus_Mul() {
	m := NewModulus(8, 0x1b) // the field of AES
	fmt.Printf("%#x\n", m.Mul(0x57, 0x83))
	// Output: 0xc1
}

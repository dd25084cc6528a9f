package kernel

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/ring"

	"github.com/winnow/winnow/internal/isa"
)

// rootOfUnity returns a primitive root of order 2^(logN+1).
func rootOfUnity(m *Modulus, logN int) uint64 {
	g := uint64(2)
	for m.Pow(g, m.Q/2) == 1 {
		g++
	}
	return m.Pow(g, (m.Q-1)>>(logN+1))
}

// nttPrimes returns primes for this length, with those at each engine's limit.
func nttPrimes(logN int) []uint64 {
	smallLimit := uint64(math.Sqrt(0x1p52 / float64(max(64, 1<<logN/64))))
	plainLimit := uint64(math.Sqrt(math.Ldexp(1, 63-logN)))
	var primes []uint64
	for _, bound := range []uint64{
		18, 65538, 786434, smallLimit, 2 * smallLimit, plainLimit, 2 * plainLimit,
		1<<49 + 1<<30, 1 << 50, 1<<50 + 1<<30, roomyBound, 1 << 62,
	} {
		if q := primeBelow(bound, 2<<logN); q != 0 {
			primes = append(primes, q)
		}
	}
	return slices.Compact(primes)
}

func evaluate(f []uint64, x, q uint64) (y uint64) {
	for _, c := range slices.Backward(f) {
		hi, lo := bits.Mul64(y, x)
		y = (bits.Rem64(hi, lo, q) + c) % q
	}
	return y
}

func TestPlainNTTEvaluatesThePolynomial(t *testing.T) {
	for logN := range 12 {
		for _, q := range nttPrimes(logN) {
			m, n := newModulus(q, isa.Go), 1<<logN
			psi, f, values := rootOfUnity(m, logN), randomResidues(n, q), make([]uint64, n)
			ntt := NewNTT(m, logN, psi)
			ntt.Forward(values, f)
			for i := 0; i < n; i += 1 + n/64 {
				x := m.Pow(psi, 2*(bits.Reverse64(uint64(i))>>(64-logN))+1)
				if want := evaluate(f, x, q); values[i] != want {
					t.Fatalf("length %d modulo %d: value %d is %d, want %d", n, q, i, values[i], want)
				}
			}
			ntt.Inverse(values, values, q/3)
			for i := range f {
				f[i] = residue(product(f[i], q/3), q)
			}
			expectEqual(t, "Inverse", isa.Go, q, values, f)

			// The values of the constant −1 make the largest sums.
			values, f = slices.Repeat([]uint64{q - 1}, n), make([]uint64, n)
			f[0] = q - 1
			ntt.Inverse(values, values, 1)
			expectEqual(t, "Inverse of a constant", isa.Go, q, values, f)
		}
	}
}

func TestNTTMatchesLattigo(t *testing.T) {
	for _, logN := range []int{4, 13, 16} {
		for _, bound := range []uint64{786434, 1 << 50, 1 << 61} {
			n, q := 1<<logN, primeBelow(bound, 2<<logN)
			r, err := ring.NewRing(n, []uint64{q})
			if err != nil {
				t.Fatal(err)
			}
			reference, m := r.SubRings[0], NewModulus(q)
			ntt := NewNTT(m, logN, m.Pow(reference.PrimitiveRoot, (q-1)>>(logN+1)))
			src, got, want := randomResidues(n, q), make([]uint64, n), make([]uint64, n)
			ntt.Forward(got, src)
			reference.NTT(src, want)
			expectEqual(t, "Forward", isa.Best(), q, got, want)
			ntt.Inverse(got, src, 1)
			reference.INTT(src, want)
			expectEqual(t, "Inverse", isa.Best(), q, got, want)
		}
	}
}

func TestNTTPathsAgree(t *testing.T) {
	lengths := []int{7, 8, 9, 10, 11, 12, 13, 14, 15, 16}
	if testing.Short() {
		lengths = []int{10, 11, 12}
	}
	for _, logN := range lengths {
		for _, q := range nttPrimes(logN) {
			var transforms []*NTT
			for _, p := range paths() {
				m := newModulus(q, p)
				transforms = append(transforms, NewNTT(m, logN, rootOfUnity(m, logN)))
			}
			for seed, f := range fillers[:4] {
				checkTransforms(t, transforms, f.residues(uint64(seed), 1<<logN, q))
			}
			// The largest difference of sums that the last layer can meet.
			halves := make([]uint64, 1<<logN)
			for i := range len(halves) / 2 {
				halves[i] = q - 1
			}
			checkTransforms(t, transforms, halves)
		}
	}
}

// checkTransforms compares each transform with the first, apart and in place.
func checkTransforms(t *testing.T, transforms []*NTT, src []uint64) {
	q := transforms[0].m.Q
	want, got := make([]uint64, len(src)), make([]uint64, len(src))
	for name, run := range map[string]func(ntt *NTT, dst, src []uint64){
		"Forward": (*NTT).Forward,
		"Inverse": func(ntt *NTT, dst, src []uint64) { ntt.Inverse(dst, src, q/7) },
	} {
		run(transforms[0], want, src)
		for _, ntt := range transforms[1:] {
			clear(got)
			run(ntt, got, src)
			expectEqual(t, name, ntt.m.path, q, got, want)
			copy(got, src)
			run(ntt, got, got)
			expectEqual(t, name+" in place", ntt.m.path, q, got, want)
		}
	}
}

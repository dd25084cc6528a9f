package lattice

import (
	"math"
	"math/bits"
	"sync"

	"github.com/winnow/winnow/he/internal/kernel"
)

// ownPrimes are the largest primes below 29·2^45 that are 1 mod 2^17. They fit
// a 52-bit multiplier with room for lazy reduction, and lie far from the powers
// of two near which users' primes are found.
var ownPrimes = [...]uint64{
	0x39ffffff40001, 0x39fffffd00001, 0x39fffffba0001,
	0x39fffff7c0001, 0x39fffff780001, 0x39fffff6a0001, 0x39fffff4e0001, 0x39fffff4c0001, 0x39fffff300001,
}

// Which of ownPrimes serve what.
const (
	firstDigestPrime  = 0
	specialPrime      = 2
	firstWorkingPrime = 3
	maxWorkingLimbs   = len(ownPrimes) - firstWorkingPrime

	primeBits = 50
)

// primeLog2 is log2 of the smallest of ownPrimes.
var primeLog2 = math.Log2(float64(ownPrimes[len(ownPrimes)-1]))

// A limb is one prime of a residue number system, at one ring degree.
type limb struct {
	*kernel.Modulus
	ntt *kernel.NTT
}

func newLimb(q uint64, logN int, psi uint64) limb {
	m := kernel.NewModulus(q)
	return limb{m, kernel.NewNTT(m, logN, psi)}
}

var ownLimbs [len(ownPrimes)][MaxLogN + 1]struct {
	once sync.Once
	limb limb
}

// ownBasis returns count of ownPrimes at a ring degree. The root of unity is a
// power of the least quadratic non-residue.
func ownBasis(first, count, logN int) []limb {
	basis := make([]limb, count)
	for i := range basis {
		q, cached := ownPrimes[first+i], &ownLimbs[first+i][logN]
		cached.once.Do(func() {
			m, g := kernel.NewModulus(q), uint64(2)
			for m.Pow(g, q/2) == 1 {
				g++
			}
			cached.limb = newLimb(q, logN, m.Pow(g, q>>(logN+1)))
		})
		basis[i] = cached.limb
	}
	return basis
}

// neg returns −a.
func (l limb) neg(a uint64) uint64 {
	if a == 0 {
		return 0
	}
	return l.Q - a
}

// plus returns a + b.
func (l limb) plus(a, b uint64) uint64 { return min(a+b, a+b-l.Q) }

// product returns the product of the primes of basis.
func (l limb) product(basis []limb) uint64 {
	product := uint64(1)
	for _, other := range basis {
		product = l.Mul(product, l.Reduce(other.Q))
	}
	return product
}

// cofactorInverse returns the inverse of the product of basis's other primes.
func cofactorInverse(basis []limb, i int) uint64 {
	l := basis[i]
	return l.Inv(l.Mul(l.product(basis[:i]), l.product(basis[i+1:])))
}

// undoShift returns what undoes the given number of kernel.DotShift divisions.
func (l limb) undoShift(times int) uint64 { return l.Pow(2, uint64(times*kernel.DotShift)) }

// A modulusSwitch rounds x·Q′/Q from one basis to another that shares no prime
// with it. With r_i the centred residue of x_i·pre[i] modulo q_i, the result is
// −Σ r_i/q_i modulo each prime of Q′, and each term errs by at most a half.
type modulusSwitch struct {
	from, to []limb
	pre      []uint64
	post     [][]uint64
}

func newModulusSwitch(from, to []limb) *modulusSwitch {
	s := &modulusSwitch{from: from, to: to}
	for i, l := range from {
		s.pre = append(s.pre, l.Mul(cofactorInverse(from, i), l.product(to)))
		s.post = append(s.post, nil)
		for _, target := range to {
			s.post[i] = append(s.post[i], target.neg(target.Inv(target.Reduce(l.Q))))
		}
	}
	return s
}

// add adds the term of limb i, already multiplied by pre[i], to dst at offset.
func (s *modulusSwitch) add(dst polys, offset, i int, scaled []uint64) {
	for j, target := range s.to {
		target.AddLifted(dst.at(j)[offset:][:len(scaled)], scaled, s.from[i].Q, s.post[i][j])
	}
}

// reverse reverses the bits of i below the power of two n.
func reverse(i, n int) int { return int(bits.Reverse32(uint32(i)) >> (32 - log2(n))) }

func log2(powerOfTwo int) int { return bits.TrailingZeros(uint(powerOfTwo)) }

func ceilDiv(a, b int) int { return (a-1)/b + 1 }

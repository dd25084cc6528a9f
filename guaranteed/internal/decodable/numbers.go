package decodable

import (
	"math"
	"math/bits"
)

// The sat functions stick at the largest uint64, which no universe exceeds, so
// a test "result >= n" stays exact.

func satAdd(a, b uint64) uint64 {
	if sum, carry := bits.Add64(a, b, 0); carry == 0 {
		return sum
	}
	return math.MaxUint64
}

func satMul(a, b uint64) uint64 {
	if high, low := bits.Mul64(a, b); high == 0 {
		return low
	}
	return math.MaxUint64
}

func satPow(base, exponent uint64) uint64 {
	power := uint64(1)
	for range min(exponent, 64) {
		power = satMul(power, base)
	}
	return power
}

func satBinomial(m, k uint64) uint64 {
	if k > m {
		return 0
	}
	c := uint64(1)
	for i := range min(k, m-k) {
		high, low := bits.Mul64(c, m-i)
		if high > i {
			return math.MaxUint64
		}
		c, _ = bits.Div64(high, low, i+1)
	}
	return c
}

// CeilDiv returns a/b rounded up, for a ≥ 1.
func CeilDiv(a, b uint64) uint64 { return (a-1)/b + 1 }

// CeilLog2 returns the bits that tell n ≥ 1 things apart.
func CeilLog2(n uint64) uint64 { return uint64(bits.Len64(n - 1)) }

// least returns the least x for which the monotone ok holds, walking from a
// close guess. The result does not depend on how the guess was rounded.
func least(guess float64, ok func(x uint64) bool) uint64 {
	x := uint64(guess)
	for !ok(x) {
		x++
	}
	for x > 0 && ok(x-1) {
		x--
	}
	return x
}

// Bisect returns the least x in [low, high) for which the monotone ok holds,
// or high.
func Bisect(low, high uint64, ok func(x uint64) bool) uint64 {
	for low < high {
		if middle := low + (high-low)/2; ok(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// ceilRoot returns the least x with x^t ≥ n, for t ≥ 2.
func ceilRoot(n, t uint64) uint64 {
	return least(math.Exp(math.Log(float64(n))/float64(t)), func(x uint64) bool { return satPow(x, t) >= n })
}

// smallestFactor returns the least prime that divides q, for 2 ≤ q ≤ MaxRows.
func smallestFactor(q uint64) uint64 {
	if q%2 == 0 {
		return 2
	}
	for p := uint32(3); p*p <= uint32(q); p += 2 {
		if uint32(q)%p == 0 {
			return uint64(p)
		}
	}
	return q
}

// primePower writes q as p^degree. The degree is 0 if q is no prime power, or
// is above MaxRows.
func primePower(q uint64) (p uint64, degree int) {
	if q < 2 || q > MaxRows {
		return 0, 0
	}
	for p = smallestFactor(q); q%p == 0; q /= p {
		degree++
	}
	if q != 1 {
		return 0, 0
	}
	return p, degree
}

func isPrimePower(q uint64) bool {
	_, degree := primePower(q)
	return degree > 0
}

func isOddPrime(q uint64) bool {
	_, degree := primePower(q)
	return degree == 1 && q > 2
}

// next returns the first number from q up that is wanted, or one above MaxRows.
func next(q uint64, wanted func(uint64) bool) uint64 {
	for q <= MaxRows && !wanted(q) {
		q++
	}
	return q
}

// pairAt returns the pair x < y of the given rank, in the order (0,1), (0,2),
// (1,2), (0,3) and so on. The rank is below 2^60.
func pairAt(rank uint64) (x, y uint64) {
	y = least(math.Sqrt(2*float64(rank)), func(y uint64) bool { return y*(y+1)/2 > rank })
	return rank - y*(y-1)/2, y
}

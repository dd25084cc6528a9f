package residues

import (
	"math"
	"math/big"
)

// The limits of any parameters.
const (
	MinSecureLogN = 12
	MaxSecureLogN = MinSecureLogN + len(secureModulusBits) - 1
	MaxPrimes     = 64
	MaxPrimeBits  = 62
)

// secureModulusBits is the largest log QP with 128 bits of classical security,
// from degree 2^12 up. SECURITY.md gives the sources.
var secureModulusBits = [...]int{109, 218, 438, 881, 1747}

// MaxModulusBits bounds the user's modulus, and that of our own keys too. Degrees
// that are only for tests get room for rotation keys.
func MaxModulusBits(logN int) int {
	if logN < MinSecureLogN {
		return secureModulusBits[1]
	}
	return secureModulusBits[logN-MinSecureLogN]
}

// ProductLog2 returns the bits of a modulus, as MaxModulusBits counts them.
func ProductLog2(primes []uint64) (sum float64) {
	for _, q := range primes {
		sum += math.Log2(float64(q))
	}
	return sum
}

// IsPrime is exact.
func IsPrime(q uint64) bool { return new(big.Int).SetUint64(q).ProbablyPrime(0) }

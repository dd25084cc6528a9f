package bfv

import (
	"cmp"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
)

// Defaults says what DefaultParameters is for. The zero value is the default.
type Defaults struct {
	// LogN is log2 of the ring degree, from 12 to 16. The default is 13.
	LogN int
	// PlaintextModulus is a prime of up to 60 bits that is 1 modulo 16, and
	// modulo twice the ring degree to fill every slot. The default is 786433.
	PlaintextModulus uint64
	// Depth is how many multiplications of ciphertexts come before compression,
	// each followed by as many BGV rescalings as [Defaults.Rescalings] says.
	Depth int
}

// Rescalings returns how many times to call Rescale after each product, under
// the parameters for d. It is 1 for a plaintext modulus of up to 30 bits, and
// rises to 2 for larger ones, whose products add more noise than one prime removes.
func (d Defaults) Rescalings() int { return len(d.productPrimes()) }

func (d Defaults) logN() int { return cmp.Or(d.LogN, 13) }

func (d Defaults) modulus() uint64 { return cmp.Or(d.PlaintextModulus, 786433) }

// primeBits returns the size of the primes that are left for compression.
func (d Defaults) primeBits() int { return max(50, min(60, bits.Len64(d.modulus())+2)) }

// productPrimes returns the sizes of the primes that one product spends.
func (d Defaults) productPrimes() []int {
	return split(max(30, bits.Len64(d.modulus())+min(d.logN(), lattice.MaxLogN)+4), d.primeBits())
}

// DefaultParameters returns parameters with 128 bits of security that leave
// room for the fastest methods of compression, or as much of it as is secure.
func DefaultParameters(d Defaults) (bgv.Parameters, error) {
	logN, p := d.logN(), d.modulus()
	plainBits := bits.Len64(p)
	switch {
	case logN < minSecureLogN || logN > lattice.MaxLogN:
		return bgv.Parameters{}, fmt.Errorf("%w: the ring degree is 2^%d, outside 2^%d to 2^%d", he.ErrParams, logN, minSecureLogN, lattice.MaxLogN)
	case d.Depth < 0 || d.Depth > maxPrimes/2:
		return bgv.Parameters{}, fmt.Errorf("%w: Depth is %d, outside 0 to %d", he.ErrParams, d.Depth, maxPrimes/2)
	}
	if err := checkPlaintextModulus(p); err != nil {
		return bgv.Parameters{}, err
	}
	base := d.primeBits()
	primes := (3*plainBits + logN + 22 + base - 1) / base
	limit := maxModulusBits(logN) * 97 / 100 // within the later, stricter table too
	literal := bgv.ParametersLiteral{LogN: logN, PlaintextModulus: p, LogQ: slices.Repeat([]int{base}, primes), LogP: []int{base + 1}}
	if (primes+1)*base >= limit && d.Depth == 0 {
		// Too tight for a special prime, which only the user's own keys need.
		first := max(base, 54)
		literal.LogQ, literal.LogP = append([]int{first}, split(limit-1-first, 60)...), nil
	}
	for range d.Depth {
		literal.LogQ = append(literal.LogQ, d.productPrimes()...)
	}
	params, err := withPrimes(literal)
	if err != nil {
		return bgv.Parameters{}, fmt.Errorf("%w: %w", he.ErrParams, err)
	}
	if oneMultiplication := 2*plainBits + logN; params.LogQ() < float64(oneMultiplication) {
		return bgv.Parameters{}, fmt.Errorf("%w: a plaintext modulus of %d bits leaves no noise budget at LogN %d: raise LogN", he.ErrParams, plainBits, logN)
	}
	if params.LogQP() > float64(limit) {
		return bgv.Parameters{}, fmt.Errorf("%w: a Depth of %d needs %.0f bits of modulus, and LogN %d allows %d: raise LogN", ErrInsecure, d.Depth, params.LogQP(), logN, limit)
	}
	return params, nil
}

// withPrimes is lattigo's choice of primes, mended where lattigo would refuse its
// own choice: no prime of Q may be the plaintext modulus, nor the first below it.
func withPrimes(literal bgv.ParametersLiteral) (bgv.Parameters, error) {
	q, special, err := rlwe.GenModuli(literal.LogN+1, literal.LogQ, literal.LogP)
	if err != nil {
		return bgv.Parameters{}, err
	}
	p := literal.PlaintextModulus
	for i := range q {
		for next := q[i]; q[i] == p || q[0] < p; {
			if next += 2 << literal.LogN; isPrime(next) && !slices.Contains(q, next) && !slices.Contains(special, next) {
				q[i] = next
			}
		}
	}
	literal.Q, literal.P, literal.LogQ, literal.LogP = q, special, nil, nil
	return bgv.NewParametersFromLiteral(literal)
}

// split returns the sizes of the fewest equal primes, of at most largest bits,
// that make up about total bits.
func split(total, largest int) []int {
	count := (total + largest - 1) / largest
	return slices.Repeat([]int{total / count}, count)
}

func isPrime(q uint64) bool { return new(big.Int).SetUint64(q).ProbablyPrime(0) }

func checkPlaintextModulus(p uint64) error {
	if p%16 != 1 || bits.Len64(p) > 60 || !isPrime(p) {
		return fmt.Errorf("%w: the plaintext modulus %d is not a prime of up to 60 bits that is 1 modulo 16, such as 17, 257, 65537 or 786433", he.ErrParams, p)
	}
	return nil
}

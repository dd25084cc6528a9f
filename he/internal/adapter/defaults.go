package adapter

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/residues"
	"github.com/winnow/winnow/he/rns"
)

// Defaults are the adapters' Defaults.
type Defaults struct {
	LogN             int
	PlaintextModulus uint64
	Depth            int
	Private          bool
}

// Rescalings returns how many primes one product spends.
func (d Defaults) Rescalings() int { return len(d.productPrimes()) }

func (d Defaults) logN() int { return cmp.Or(d.LogN, 13) }

func (d Defaults) modulus() uint64 { return cmp.Or(d.PlaintextModulus, 786433) }

// primeBits returns the size of the primes that are left for compression.
func (d Defaults) primeBits() int { return max(50, min(60, bits.Len64(d.modulus())+2)) }

// productPrimes returns the sizes of the primes that one product spends.
func (d Defaults) productPrimes() []int {
	return split(max(30, bits.Len64(d.modulus())+min(d.logN(), residues.MaxSecureLogN)+4), d.primeBits())
}

// A PrimeSource is lattigo's rlwe.GenModuli.
type PrimeSource func(logOrder int, sizesQ, sizesP []int) (q, p []uint64, err error)

// Choose returns the degree and moduli of the adapters' DefaultParameters.
func (d Defaults) Choose(source PrimeSource) (rns.Parameters, error) {
	logN, p := d.logN(), d.modulus()
	plainBits := bits.Len64(p)
	switch {
	case logN < residues.MinSecureLogN || logN > residues.MaxSecureLogN:
		return rns.Parameters{}, fmt.Errorf("%w: the ring degree is 2^%d, outside 2^%d to 2^%d", he.ErrParams, logN, residues.MinSecureLogN, residues.MaxSecureLogN)
	case d.Depth < 0 || d.Depth > residues.MaxPrimes/2:
		return rns.Parameters{}, fmt.Errorf("%w: Depth is %d, outside 0 to %d", he.ErrParams, d.Depth, residues.MaxPrimes/2)
	}
	if err := checkPlaintextModulus(p); err != nil {
		return rns.Parameters{}, err
	}
	base := d.primeBits()
	floodBits := 0
	if d.Private {
		floodBits = 50
	}
	primes := (3*plainBits + logN + 22 + floodBits + base - 1) / base
	limit := residues.MaxModulusBits(logN) * 97 / 100 // within the later, stricter table too
	sizes, special := slices.Repeat([]int{base}, primes), []int{base + 1}
	if (primes+1)*base >= limit && d.Depth == 0 {
		// Too tight for a special prime, which only the user's own keys need.
		first := max(base, 54)
		sizes, special = append([]int{first}, split(limit-1-first, 60)...), nil
	}
	for range d.Depth {
		sizes = append(sizes, d.productPrimes()...)
	}
	params, err := d.withPrimes(source, sizes, special)
	if err != nil {
		return rns.Parameters{}, fmt.Errorf("%w: %w", he.ErrParams, err)
	}
	if oneMultiplication := 2*plainBits + logN + floodBits + floodBits/5; residues.ProductLog2(params.Primes) < float64(oneMultiplication) {
		return rns.Parameters{}, fmt.Errorf("%w: a plaintext modulus of %d bits leaves no noise budget at LogN %d: raise LogN", he.ErrParams, plainBits, logN)
	}
	if logQP := residues.ProductLog2(params.Primes) + residues.ProductLog2(params.SpecialPrimes); logQP > float64(limit) {
		return rns.Parameters{}, fmt.Errorf("%w: a Depth of %d needs %.0f bits of modulus, and LogN %d allows %d: raise LogN", rns.ErrInsecure, d.Depth, logQP, logN, limit)
	}
	return params, nil
}

// withPrimes is lattigo's choice of primes, mended where lattigo would refuse its
// own choice: no prime of Q may be the plaintext modulus, nor the first below it.
func (d Defaults) withPrimes(source PrimeSource, sizesQ, sizesP []int) (rns.Parameters, error) {
	q, special, err := source(d.logN()+1, sizesQ, sizesP)
	if err != nil {
		return rns.Parameters{}, err
	}
	p := d.modulus()
	for i := range q {
		for next := q[i]; q[i] == p || q[0] < p; {
			if next += 2 << d.logN(); residues.IsPrime(next) && !slices.Contains(q, next) && !slices.Contains(special, next) {
				q[i] = next
			}
		}
	}
	return rns.Parameters{LogN: d.logN(), PlaintextModulus: p, Primes: q, SpecialPrimes: special}, nil
}

// split returns the sizes of the fewest equal primes, of at most largest bits,
// that make up about total bits.
func split(total, largest int) []int {
	count := (total + largest - 1) / largest
	return slices.Repeat([]int{total / count}, count)
}

func checkPlaintextModulus(p uint64) error {
	if p%16 != 1 || bits.Len64(p) > 60 || !residues.IsPrime(p) {
		return fmt.Errorf("%w: the plaintext modulus %d is not a prime of up to 60 bits that is 1 modulo 16, such as 17, 257, 65537 or 786433", he.ErrParams, p)
	}
	return nil
}

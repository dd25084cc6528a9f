package rns

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/he/internal/residues"
)

// Parameters describe one set of a library's parameters.
type Parameters struct {
	// Conventions are the library's, such as SEALBFV().
	Conventions Conventions
	// LogN is log2 of the ring degree N, from 12 to 16.
	LogN int
	// PlaintextModulus is a prime that is 1 modulo 2N. Under OverP it need only
	// be 1 modulo 16, and there are as many slots as it allows.
	PlaintextModulus uint64
	// Primes are those of a fresh ciphertext. One at a lower level has the first
	// few. Each is 1 modulo 2N, and below 2^62.
	Primes []uint64
	// SpecialPrimes are those that only the library's keys have. They count
	// towards the limit that security puts on the modulus.
	SpecialPrimes []uint64
	// PlaintextRoot, of order twice the slots, and Roots, of order 2N and one for
	// each of Primes, replace those of the RootRule if they are set.
	PlaintextRoot uint64
	Roots         []uint64
	// Secret is the secret key's distribution, by default uniform and ternary.
	Secret Distribution
	// Error is that of fresh errors, by default a Gaussian of deviation 3.2.
	Error Distribution
}

// A Distribution of small coefficients has a Density, a Weight or a Deviation.
type Distribution struct {
	// Density is the probability of ±1, in a ternary polynomial.
	Density float64
	// Weight is the number of ±1, in a ternary polynomial.
	Weight int
	// Deviation and Bound describe a Gaussian, and where it is cut off.
	Deviation, Bound float64
}

func (d Distribution) variance(n int) float64 {
	return d.Density + float64(d.Weight)/float64(n) + d.Deviation*d.Deviation // two of them are zero
}

func (d Distribution) valid(n int) bool {
	switch d {
	case Distribution{Density: d.Density}:
		return d.Density > 0 && d.Density <= 1
	case Distribution{Weight: d.Weight}:
		return d.Weight > 0 && d.Weight <= n
	case Distribution{Deviation: d.Deviation, Bound: d.Bound}:
		return d.Deviation > 0 && d.Bound >= 0 && !math.IsInf(d.Deviation+d.Bound, 0)
	}
	return false
}

func (p *Parameters) degree() int { return 1 << p.LogN }

func (p *Parameters) slots() int {
	order := p.PlaintextModulus - 1
	return int(min(uint64(p.degree()), order&-order/2))
}

func (p Parameters) clone() Parameters {
	p.Primes, p.SpecialPrimes, p.Roots = slices.Clone(p.Primes), slices.Clone(p.SpecialPrimes), slices.Clone(p.Roots)
	return p
}

// completed returns a checked copy of p, with its defaults filled in.
func (p Parameters) completed() (Parameters, error) {
	p = p.clone()
	p.Secret = cmp.Or(p.Secret, Distribution{Density: 2.0 / 3})
	p.Error = cmp.Or(p.Error, Distribution{Deviation: 3.2, Bound: 19.2})
	for _, check := range []func() error{p.checkRanges, p.checkPrimes, p.fillRoots} {
		if err := check(); err != nil {
			return Parameters{}, fmt.Errorf("%w: %w", he.ErrParams, err)
		}
	}
	return p, nil
}

func (p *Parameters) checkRanges() error {
	switch c := p.Conventions; {
	case c.Form < HighBits || c.Form > OverP:
		return fmt.Errorf("the Form is %d: set the Conventions, such as to SEALBFV()", c.Form)
	case c.RootRule != SmallestRoot && c.RootRule != LeastGenerator:
		return fmt.Errorf("unknown RootRule %d", c.RootRule)
	case p.LogN < lattice.MinLogN || p.LogN > lattice.MaxLogN:
		return fmt.Errorf("the ring degree is 2^%d, outside 2^%d to 2^%d", p.LogN, residues.MinSecureLogN, lattice.MaxLogN)
	case c.Generator%8 != 3 && c.Generator%8 != 5 || c.Generator >= 2*p.degree():
		return fmt.Errorf("the Generator of the slots is %d, and must be 3 or 5 modulo 8, and below 2N", c.Generator)
	case len(p.Primes) == 0:
		return errors.New("there are no Primes")
	case len(p.Primes) > residues.MaxPrimes || len(p.SpecialPrimes) > residues.MaxPrimes:
		return fmt.Errorf("a modulus has more than %d primes", residues.MaxPrimes)
	case !p.Secret.valid(p.degree()) || p.Secret.variance(p.degree()) > lattice.MaxSecretVariance:
		return fmt.Errorf("the secret's distribution, %+v, is neither ternary nor a small Gaussian", p.Secret)
	case !p.Error.valid(p.degree()):
		return fmt.Errorf("the error's distribution, %+v, is neither ternary nor a Gaussian", p.Error)
	}
	return nil
}

func (p *Parameters) checkPrimes() error {
	all := slices.Concat([]uint64{p.PlaintextModulus}, p.Primes, p.SpecialPrimes)
	for i, q := range all {
		name, order := "the modulus", uint64(2*p.degree())
		if i == 0 {
			name = "the plaintext modulus"
		}
		if i == 0 && p.Conventions.Form == OverP {
			order = 16
		}
		switch {
		case q>>residues.MaxPrimeBits != 0:
			return fmt.Errorf("%s %d has more than %d bits", name, q, residues.MaxPrimeBits)
		case q%order != 1 || !residues.IsPrime(q):
			return fmt.Errorf("%s %d is not a prime that is 1 modulo %d", name, q, order)
		case slices.Contains(all[:i], q):
			return fmt.Errorf("the prime %d stands twice", q)
		}
	}
	return nil
}

func (p *Parameters) fillRoots() error {
	if p.PlaintextRoot == 0 {
		p.PlaintextRoot = p.Conventions.RootRule.root(p.PlaintextModulus, 2*p.slots())
	}
	if len(p.Roots) == 0 {
		for _, q := range p.Primes {
			p.Roots = append(p.Roots, p.Conventions.RootRule.root(q, 2*p.degree()))
		}
	}
	if len(p.Roots) != len(p.Primes) {
		return fmt.Errorf("there are %d Roots for %d Primes", len(p.Roots), len(p.Primes))
	}
	if !hasOrder(p.PlaintextRoot, p.PlaintextModulus, 2*p.slots()) {
		return fmt.Errorf("the plaintext root %d does not have order %d modulo %d", p.PlaintextRoot, 2*p.slots(), p.PlaintextModulus)
	}
	for i, q := range p.Primes {
		if !hasOrder(p.Roots[i], q, 2*p.degree()) {
			return fmt.Errorf("the root %d does not have order %d modulo the prime %d", p.Roots[i], 2*p.degree(), q)
		}
	}
	return nil
}

// areLattigos reports whether completed parameters are ones that lattigo makes.
func (p *Parameters) areLattigos() bool {
	if c := p.Conventions; c.Form != OverP || c.Generator != Lattigo().Generator || p.PlaintextModulus > p.Primes[0] {
		return false
	}
	for i, q := range p.Primes {
		if p.Roots[i] != LeastGenerator.root(q, 2*p.degree()) {
			return false
		}
	}
	return p.PlaintextRoot == LeastGenerator.root(p.PlaintextModulus, 2*p.slots())
}

func (p *Parameters) forEngine(options Options) lattice.Params {
	own := lattice.Params{
		LogN: p.LogN, Plaintext: lattice.Prime{Q: p.PlaintextModulus, Psi: p.PlaintextRoot}, Slots: p.slots(),
		Generator: p.Conventions.Generator, Packing: lattice.Packing(options.Packing), Parties: options.Parties,
		Form:           [...]lattice.Form{HighBits: lattice.HighBits, LowBits: lattice.LowBits, OverP: lattice.OverP}[p.Conventions.Form],
		SecretVariance: p.Secret.variance(p.degree()), ErrorDeviation: math.Sqrt(p.Error.variance(p.degree())),
		MaxModulusBits: residues.MaxModulusBits(p.LogN),
	}
	for i, q := range p.Primes {
		own.Primes = append(own.Primes, lattice.Prime{Q: q, Psi: p.Roots[i]})
	}
	return own
}

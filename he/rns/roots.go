package rns

import (
	"math/bits"
	"slices"

	"github.com/winnow/winnow/he/internal/kernel"
	"github.com/winnow/winnow/he/internal/residues"
)

// root returns the rule's root of unity modulo the prime q. Its order is a power
// of two that divides q − 1.
func (rule RootRule) root(q uint64, order int) uint64 {
	m, cofactor := kernel.NewModulus(q), (q-1)/uint64(order)
	if rule == LeastGenerator {
		return m.Pow(leastNonPower(m, primeFactors(q-1)), cofactor)
	}
	root := m.Pow(leastNonPower(m, []uint64{2}), cofactor)
	smallest, square := root, m.Mul(root, root)
	for range order / 2 {
		root = m.Mul(root, square)
		smallest = min(smallest, root)
	}
	return smallest
}

// hasOrder reports whether root has exactly an order that is a power of two.
func hasOrder(root, q uint64, order int) bool {
	return root < q && kernel.NewModulus(q).Pow(root, uint64(order/2)) == q-1
}

// leastNonPower returns the least residue that is no f-th power for any of factors.
func leastNonPower(m *kernel.Modulus, factors []uint64) uint64 {
	g := uint64(2)
	for slices.ContainsFunc(factors, func(f uint64) bool { return m.Pow(g, (m.Q-1)/f) == 1 }) {
		g++
	}
	return g
}

// primeFactors may list a factor more than once.
func primeFactors(n uint64) []uint64 {
	switch {
	case n == 1:
		return nil
	case n%2 == 0:
		return append(primeFactors(n/(n&-n)), 2)
	case residues.IsPrime(n):
		return []uint64{n}
	}
	d := divisor(n)
	return append(primeFactors(d), primeFactors(n/d)...)
}

// divisor returns a proper divisor of an odd composite, by Pollard's rho.
func divisor(n uint64) uint64 {
	for shift := uint64(1); ; shift++ {
		step := func(x uint64) uint64 {
			high, low := bits.Mul64(x, x)
			return (bits.Rem64(high, low, n) + shift) % n
		}
		slow, fast, d := shift, shift, uint64(1)
		for d == 1 {
			slow, fast = step(slow), step(step(fast))
			d = gcd(max(slow, fast)-min(slow, fast), n)
		}
		if d != n {
			return d
		}
	}
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

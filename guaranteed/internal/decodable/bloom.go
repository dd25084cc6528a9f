package decodable

import (
	"math"
	"math/big"
	"sort"
	"sync"
)

// This file has the Bloom filters that are free of false positives (Section
// 4.1). Every element of a set of at most d has a row to itself.

// FalsePositiveFree returns a size up to which no set of columns covers another
// column. It is D-1 for the constructions of this file, for those whose columns
// meet too little to cover each other, and for covering arrays.
func (r *Recipe) FalsePositiveFree() int {
	switch r.Kind {
	case OLS, Polynomial, EGH, Identity, Subsets, Steiner, Design, Covering:
		return r.D - 1
	}
	return 0
}

// A column is a polynomial of t coefficients over GF(q), and has one row for
// its top coefficient and one for its value at each of (d-1)(t-1) points. Two
// columns share at most t-1 rows, so d-1 others cannot cover a column.
func measurePolynomial(n uint64, d int, a args) shape {
	q, t := a[0], a[1]
	if t < 2 || t > 64 || !isPrimePower(q) || satPow(q, t) < n || satPow(q, t-1) == math.MaxUint64 {
		return shape{}
	}
	points := uint64(d-1) * (t - 1)
	if points > q {
		return shape{}
	}
	return shape{points*q + CeilDiv(n, satPow(q, t-1)), points + 1}
}

// proposeField offers the smallest field for t coefficients, and reports
// whether more coefficients could do better.
func proposeField(s Spec, t, limit uint64, try func(args)) bool {
	points, root := uint64(s.D-1)*(t-1), ceilRoot(s.N, t)
	if s.Weight > 0 && points >= uint64(s.Weight) {
		return false
	}
	if q := max(2, root, points); satMul(points, q) < limit {
		try(args{next(q, isPrimePower), t})
	}
	return root > max(2, points) && satMul(points, points) < limit
}

func proposePolynomial(s Spec, limit uint64, try func(args)) {
	for t := uint64(2); proposeField(s, t, limit, try); {
		t++
	}
}

func buildPolynomial(b *builder, r *Recipe) (columns, error) {
	return polynomialColumns(b, r, r.args[0], int(r.args[1]))
}

func polynomialColumns(b *builder, r *Recipe, q uint64, t int) (columns, error) {
	f, err := b.field(primePower(q))
	if err != nil {
		return nil, err
	}
	points := uint64(r.D-1) * uint64(t-1)
	return func(dst []int, x uint64, first int) []int {
		var coefficients [64]uint64
		for i := range t {
			coefficients[i], x = x%q, x/q
		}
		for point := range points {
			value := coefficients[t-1]
			for i := t - 2; i >= 0; i-- {
				value = f.Add(f.Mul(value, point), coefficients[i])
			}
			dst = append(dst, first+int(point*q+value))
		}
		return append(dst, first+int(points*q+coefficients[t-1]))
	}, nil
}

// Orthogonal Latin squares are the polynomials of two coefficients.
func proposeOLS(s Spec, limit uint64, try func(args)) {
	proposeField(s, 2, limit, func(a args) { try(args{a[0]}) })
}

func measureOLS(n uint64, d int, a args) shape { return measurePolynomial(n, d, args{a[0], 2}) }

func buildOLS(b *builder, r *Recipe) (columns, error) { return polynomialColumns(b, r, r.args[0], 2) }

// An eghPrime is a prime, with totals over it and the primes before it.
type eghPrime struct {
	p, sum     uint64
	logProduct float64
}

// eghPrimes returns the primes up to where their sum passes MaxRows.
var eghPrimes = sync.OnceValue(func() []eghPrime {
	var primes []eghPrime
	for last := (eghPrime{p: 1}); last.sum <= MaxRows; {
		p := next(last.p+1, func(q uint64) bool { return smallestFactor(q) == q })
		last = eghPrime{p, last.sum + p, last.logProduct + math.Log(float64(p))}
		primes = append(primes, last)
	}
	return primes
})

// eghModuli returns the fewest first primes whose product exceeds (n-1)^(d-1),
// or nil if they are too many. An element that shared each residue with one of
// d-1 others would make that product divide the product of the differences.
func eghModuli(n uint64, d int) []eghPrime {
	primes, target := eghPrimes(), float64(d-1)*math.Log(float64(max(1, n-1)))
	last := sort.Search(len(primes), func(i int) bool {
		if gap := primes[i].logProduct - target; math.Abs(gap) > 1e-6 {
			return gap > 0
		}
		// Rounding must not decide, or machines could disagree.
		product, power := big.NewInt(1), new(big.Int).SetUint64(n-1)
		for _, prime := range primes[:i+1] {
			product.Mul(product, new(big.Int).SetUint64(prime.p))
		}
		return product.Cmp(power.Exp(power, big.NewInt(int64(d-1)), nil)) > 0
	})
	if last == len(primes) {
		return nil
	}
	return primes[:last+1]
}

func measureEGH(n uint64, d int, _ args) shape {
	moduli := eghModuli(n, d)
	if moduli == nil {
		return shape{}
	}
	return shape{moduli[len(moduli)-1].sum, uint64(len(moduli))}
}

func buildEGH(_ *builder, r *Recipe) (columns, error) {
	moduli := eghModuli(r.N, r.D)
	return func(dst []int, x uint64, first int) []int {
		for _, m := range moduli {
			dst = append(dst, first+int(m.sum-m.p+x%m.p))
		}
		return dst
	}, nil
}

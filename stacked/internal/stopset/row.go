package stopset

import "math"

// appendExact appends log(z(width, n) / width^n) for n = 2..largest.
//
// The paper's recursion subtracts, and cancels in floating point. This one only
// adds. Let a(n, c) be the chance that n entries fill exactly c cells with none
// alone. The last entry either joins such a cell of the others, or shares a
// further cell with just one of them:
//
//	a(n, c) = c/γ · a(n−1, c) + (n−1)(γ−c+1)/γ² · a(n−2, c−1)
func appendExact(out []float64, width, largest int) []float64 {
	// Raising tiny values to this keeps the result an upper bound, where
	// underflow would not.
	const floor = 0x1p-800
	gamma := float64(width)
	columns := min(width, largest/2) + 1
	rows := make([]float64, 3*columns)
	twoBack, oneBack, current := rows[:columns], rows[columns:2*columns], rows[2*columns:]
	twoBack[0] = 1
	exponent := 0 // the true values are the stored ones times 2^exponent
	for n := 2; n <= largest; n++ {
		join, pair := 1/gamma, float64(n-1)/(gamma*gamma)
		sum, cells := 0.0, 0.0
		current[0] = 0
		for c := 1; c <= min(width, n/2); c++ {
			v := pair*(gamma-cells)*twoBack[c-1] + join*(cells+1)*oneBack[c]
			if v < floor {
				v = floor
			}
			current[c] = v
			sum += v
			cells++
		}
		out = append(out, min(0, math.Log(sum)+float64(exponent)*math.Ln2))
		if _, shift := math.Frexp(sum); shift < -64 || shift > 64 {
			scale := math.Ldexp(1, -shift)
			for c := range current {
				current[c] *= scale
				oneBack[c] *= scale
			}
			exponent += shift
		}
		twoBack, oneBack, current = oneBack, current, twoBack
	}
	return out
}

// saddleLine returns the ends of a line above log(z(γ, n) / γ^n) on a block.
//
// z(γ, n)/n! is the coefficient of x^n in (e^x − x)^γ, so it is at most
// (e^x − x)^γ / x^n for every x > 0. With x fixed, that bound is log-convex in
// n and lies under its chord. The choice of x affects only how tight it is.
func saddleLine(gamma float64, sizes block) (first, last float64) {
	load := (sizes.first + sizes.last) / (2 * gamma)
	if load > 32 {
		return 0, 0
	}
	x := saddlePoint(load)
	level, slope := gamma*math.Log1p(math.Expm1(x)-x), -math.Log(gamma*x)
	first = level + slope*sizes.first + logFactorial(sizes.first)
	last = level + slope*sizes.last + logFactorial(sizes.last)
	if first+last > 0 {
		return 0, 0 // a probability is at most 1
	}
	return first, last
}

// saddlePoint solves x(e^x − 1)/(e^x − x) = load by Newton's method in log x.
func saddlePoint(load float64) float64 {
	x := max(math.Sqrt(load), load-1)
	for range 4 {
		e := math.Expm1(x)
		mean := x * e / (e + 1 - x)
		x *= math.Pow(load/mean, 1/(1+x*(e+1)/e-mean))
	}
	return x
}

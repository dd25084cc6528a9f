package decodable

import "math"

// This file has the triple systems. Their points are three levels of m, with
// point x of level i in row i·m + x. Most triples are two points of a level
// and, on the next level, their product in a commutative Latin square.

// appendTriple appends three rows in ascending order.
func appendTriple(dst []int, first int, a, b, c uint64) []int {
	low, high := min(a, b, c), max(a, b, c)
	return append(dst, first+int(low), first+int(a+b+c-low-high), first+int(high))
}

// appendSquareTriple appends the triple of the given rank among the 3·C(m, 2)
// that come from the square. The square halves x+y mod m: exactly for odd m,
// as Bose did, and as nearly as it can for even m, as Skolem did.
func appendSquareTriple(dst []int, first int, m, rank uint64) []int {
	level := rank % 3
	x, y := pairAt(rank / 3)
	sum := (x + y) % m
	return appendTriple(dst, first, level*m+x, level*m+y, (level+1)%3*m+sum/2+sum%2*((m+1)/2))
}

// steinerPoints returns the least v ≥ 3, 1 or 3 mod 6, with v(v-1)/6 ≥ n.
func steinerPoints(n uint64) uint64 {
	v := least(math.Sqrt(6*float64(n)), func(v uint64) bool { return satBinomial(v, 2)/3 >= n })
	for v%6 != 1 && v%6 != 3 {
		v++
	}
	return v
}

// maxTriples is more triples than MaxRows points have.
const maxTriples = MaxRows * MaxRows

// Two triples of a Steiner system share at most one point, so two cannot cover
// a third.
func measureSteiner(n uint64, d int, _ args) shape {
	if d > 3 || n > maxTriples {
		return shape{}
	}
	return shape{steinerPoints(n), 3}
}

func buildSteiner(_ *builder, r *Recipe) (columns, error) {
	m := steinerPoints(r.N) / 3
	squareTriples, uprights := 3*m*(m-1)/2, m
	if m%2 == 0 {
		uprights = m / 2
	}
	return func(dst []int, x uint64, first int) []int {
		if x < squareTriples {
			return appendSquareTriple(dst, first, m, x)
		}
		if x -= squareTriples; x < uprights {
			return appendTriple(dst, first, x, m+x, 2*m+x)
		}
		// Only Skolem's systems get here: the triples through their last point.
		level, y := (x-uprights)%3, (x-uprights)/3
		return appendTriple(dst, first, level*m+m/2+y, (level+1)%3*m+y, 3*m)
	}, nil
}

// latinOrder returns the least odd m with 3·C(m, 2) ≥ n.
func latinOrder(n uint64) uint64 {
	return least(math.Sqrt(float64(n)/1.5), func(m uint64) bool { return 3*satBinomial(m, 2) >= n }) | 1
}

// A triple system's stopping sets of four or five are the Pasch configurations
// and the mitres. In Bose's system, counting points by level shows that each
// has one of the m upright triples {x, m+x, 2m+x}, so those are left out.
func measureLatin(n uint64, d int, _ args) shape {
	if d > 5 || n > maxTriples {
		return shape{}
	}
	return shape{3 * latinOrder(n), 3}
}

func buildLatin(_ *builder, r *Recipe) (columns, error) {
	m := latinOrder(r.N)
	return func(dst []int, x uint64, first int) []int { return appendSquareTriple(dst, first, m, x) }, nil
}

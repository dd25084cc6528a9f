package guaranteed

import "github.com/winnow/winnow/guaranteed/internal/decodable"

// A Bound is a size that nothing can beat.
type Bound struct {
	// Rows bounds every matrix on which peeling keeps the guarantee.
	Rows uint64
	// Bits bounds every table, whatever its scheme, by counting the sets that
	// it must tell apart. At Weight 1 and a List above 1 it counts them for each
	// cell, and bounds every table whose cells are no wider than an element.
	Bits uint64
}

// LowerBound returns the papers' lower bounds for p, whose Construction it
// ignores.
func LowerBound(p Params) (Bound, error) {
	spec, err := p.spec()
	if err != nil {
		return Bound{}, err
	}
	bound := Bound{Rows: decodable.LowerBound(spec), Bits: decodable.SetBits(spec.N, spec.D)}
	if spec.Weight == 1 && spec.D > 1 {
		bound.Bits = max(bound.Bits, decodable.OneCellBits(spec.N, spec.D))
	}
	return bound, nil
}

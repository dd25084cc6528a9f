package guaranteed

import (
	"fmt"

	"github.com/winnow/winnow/guaranteed/internal/cellscheme"
	"github.com/winnow/winnow/guaranteed/internal/decodable"
)

// A Scheme names what a table's cells hold and how it is listed. The empty name
// picks whichever has the fewest bits.
type Scheme string

// The schemes, for a universe of n, sets of at most d, and r = ⌈log₂ n⌉. Those
// marked linear support [Table.Subtract]. Those that touch one cell or two serve
// any higher Weight too, with a cell more for each step.
const (
	// SchemeStandard has a count and an XOR of r bits each, for each row of any
	// matrix. It is the one scheme that always detects overflow.
	SchemeStandard Scheme = "standard"
	// SchemeShort is SchemeStandard with counts of ⌈log₂ d⌉ bits.
	SchemeShort Scheme = "short"
	// SchemeExtended has cells of r+2 bits: r+1 of them for d ≤ 3, and 2r+1 for
	// d = 4.
	SchemeExtended Scheme = "extended"
	// SchemeOneBit has cells of r+1 bits for d ≤ 3: r+1 of them or, at Weight k,
	// the least m with C(m, k) ≥ n. Linear.
	SchemeOneBit Scheme = "onebit"
	// SchemeBCH has d power sums of ⌈log₂(n+1)⌉ bits, for d up to 16384. A Weight
	// above d adds sums that check the others. Linear.
	SchemeBCH Scheme = "bch"
	// SchemeOneCell touches one cell, out of about n^(1-1/d). Linear.
	SchemeOneCell Scheme = "onecell"
	// SchemeStaircase touches two cells, out of about n^(1-1/⌈d/2⌉). Linear.
	SchemeStaircase Scheme = "staircase"
	// SchemeChords touches two cells for d ≤ 4, out of about two thirds as many as
	// SchemeStaircase. Linear.
	SchemeChords Scheme = "chords"
)

// Schemes returns the name of every scheme.
func Schemes() []Scheme { return schemesWhere(func(cellscheme.Scheme) bool { return true }) }

func schemesWhere(wanted func(cellscheme.Scheme) bool) (names []Scheme) {
	for s := cellscheme.Any + 1; s < cellscheme.Schemes; s++ {
		if wanted(s) {
			names = append(names, Scheme(s.Name()))
		}
	}
	return names
}

func (s Scheme) number() (cellscheme.Scheme, error) {
	for number := range cellscheme.Schemes {
		if number.Name() == string(s) {
			return number, nil
		}
	}
	return 0, fmt.Errorf("%w: there is no scheme %q; the names are %v", ErrParams, s, Schemes())
}

// TableParams say what a table must serve.
type TableParams struct {
	// Universe, List and Weight are as in [Params].
	Universe uint64
	List     int
	Weight   int
	// Scheme is empty for the one with the fewest bits.
	Scheme Scheme
	// Construction names the matrix of SchemeStandard or SchemeShort, and rules
	// out the other schemes.
	Construction Construction
	// Matrix does the same with a matrix of your own, in place of Universe,
	// Weight and Construction. Unless it is a [Mapping], the guarantee is yours
	// to check, with [SmallestStoppingSet].
	Matrix Matrix
	// CheckBits, from 0 to 128, adds a keyed checksum of the set. For a set
	// chosen without knowledge of Seed, List then gives a wrong answer with
	// probability about 2^-CheckBits, however far the table has overflowed.
	CheckBits int
	// Seed keys the checksum, and is stored in the table. If it is zero, NewTable
	// draws one from crypto/rand. Without CheckBits it is unused.
	Seed [32]byte
}

// layout chooses the scheme, and the matrix if the scheme takes one.
func (p TableParams) layout() (cellscheme.Layout, Matrix, error) {
	scheme, err := p.Scheme.number()
	if err != nil {
		return cellscheme.Layout{}, nil, err
	}
	if scheme.TakesMatrix() || p.Construction != "" || p.Matrix != nil {
		return p.matrixLayout(scheme)
	}
	asked := Params{Universe: p.Universe, List: p.List, Weight: p.Weight}
	spec, err := asked.spec()
	if err != nil {
		return cellscheme.Layout{}, nil, err
	}
	if scheme != cellscheme.Any {
		l, ok := cellscheme.Smallest(scheme, spec)
		if !ok {
			err = fmt.Errorf("%w: scheme %q cannot serve %s: within a limit of %d cells, it serves %s",
				ErrParams, p.Scheme, asked.describe(), MaxRows, scheme.Serves())
		}
		return l, nil, err
	}
	var best cellscheme.Layout
	for s := cellscheme.Any + 1; !s.TakesMatrix(); s++ {
		if l, ok := cellscheme.Smallest(s, spec); ok && (best.Cells == 0 || l.Bits() < best.Bits()) {
			best = l
		}
	}
	// No matrix has fewer rows than this, so the search is often needless.
	floor, _ := cellscheme.NewLayout(cellscheme.Short, spec, max(spec.D, spec.Weight))
	if best.Cells > 0 && best.Bits() <= floor.Bits() {
		return best, nil, nil
	}
	l, matrix, err := p.matrixLayout(cellscheme.Short)
	if best.Cells == 0 || err == nil && l.Bits() < best.Bits() {
		return l, matrix, err
	}
	return best, nil, nil
}

func (p TableParams) matrixLayout(scheme cellscheme.Scheme) (cellscheme.Layout, Matrix, error) {
	if scheme == cellscheme.Any {
		scheme = cellscheme.Short
	}
	if !scheme.TakesMatrix() {
		return cellscheme.Layout{}, nil, fmt.Errorf("%w: scheme %q has a mapping of its own; a Construction or Matrix needs one of %v",
			ErrParams, p.Scheme, schemesWhere(cellscheme.Scheme.TakesMatrix))
	}
	matrix, spec, err := p.matrix()
	if err != nil {
		return cellscheme.Layout{}, nil, err
	}
	l, _ := cellscheme.NewLayout(scheme, spec, matrix.Rows()) // any matrix within MaxRows is served
	return l, matrix, nil
}

func (p TableParams) matrix() (Matrix, decodable.Spec, error) {
	if p.Matrix == nil {
		m, err := NewMatrix(Params{Universe: p.Universe, List: p.List, Weight: p.Weight, Construction: p.Construction})
		return m, m.recipe().Spec, err
	}
	if err := checkMatrix(p.Matrix); err != nil {
		return nil, decodable.Spec{}, err
	}
	spec, err := Params{Universe: p.Matrix.Universe(), List: p.List}.spec()
	if err != nil {
		return nil, spec, err
	}
	if p.Universe != 0 && p.Universe != spec.N || p.Weight != 0 || p.Construction != "" {
		return nil, spec, fmt.Errorf("%w: a Matrix fixes Universe, Weight and Construction, so leave them unset", ErrParams)
	}
	m, ok := p.Matrix.(*Mapping)
	if !ok {
		return p.Matrix, spec, nil
	}
	if spec.D > m.List() {
		return nil, spec, fmt.Errorf("%w: List is %d, and the matrix guarantees only %d", ErrParams, p.List, m.List())
	}
	spec.Weight = m.Weight()
	return &Mapping{m.built}, spec, nil // a copy, which UnmarshalBinary on m cannot change
}

package guaranteed

import (
	"fmt"

	"github.com/winnow/winnow/guaranteed/internal/decodable"
	"github.com/winnow/winnow/internal/wire"
)

// Limits on matrices and tables.
const (
	// MaxRows is the most rows of a matrix, and the most cells of a table.
	MaxRows = decodable.MaxRows
	// MaxList is the largest List.
	MaxList = decodable.MaxList
)

// A Matrix maps each element of a universe to some cells: its column has ones
// in their rows. Implementations must be safe for concurrent use.
type Matrix interface {
	// Universe returns the number of columns. Elements count from 0.
	Universe() uint64
	// Rows returns the number of rows, which count from 0.
	Rows() int
	// AppendColumn appends an element's rows to dst, in ascending order.
	AppendColumn(dst []int, element uint64) []int
}

// Params say what a matrix must serve.
type Params struct {
	// Universe is the number of possible elements, 0 to Universe-1.
	Universe uint64
	// List is the size of the largest set that must list, from 1 to MaxList.
	// A List above Universe is taken as Universe.
	List int
	// Weight is the exact number of cells that each element touches. Zero
	// allows any, and lets it vary between elements.
	Weight int
	// Construction is empty for the one with the fewest rows.
	Construction Construction
}

func (p Params) spec() (decodable.Spec, error) {
	var err error
	switch {
	case p.Universe == 0:
		err = fmt.Errorf("%w: Universe is 0, and must be at least 1", ErrParams)
	case p.List < 1 || p.List > MaxList:
		err = fmt.Errorf("%w: List is %d, outside 1 to %d", ErrParams, p.List, MaxList)
	case p.Weight < 0 || p.Weight > MaxRows:
		err = fmt.Errorf("%w: Weight is %d, outside 0 (any) to %d", ErrParams, p.Weight, MaxRows)
	}
	return decodable.Spec{N: p.Universe, D: int(min(p.Universe, uint64(p.List))), Weight: p.Weight}, err
}

// describe names what p asks for, in error messages.
func (p Params) describe() string {
	text := fmt.Sprintf("Universe %d and List %d", p.Universe, p.List)
	if p.Weight > 0 {
		text += fmt.Sprintf(" at Weight %d", p.Weight)
	}
	return text
}

// A Mapping is a [Matrix] on which peeling lists every set of at most List
// elements: any that many columns have a row with a single one. It computes
// columns on demand, and none is empty. It is safe for concurrent use, but for
// UnmarshalBinary. The zero value has no rows or columns.
type Mapping struct{ built *decodable.Matrix }

// NewMatrix returns the matrix with the fewest rows that it finds for p, among
// all constructions or within the one named. A later release may find a smaller
// one, so store a matrix with MarshalBinary, not as its Params.
func NewMatrix(p Params) (*Mapping, error) {
	recipe, err := p.choose()
	if err != nil {
		return nil, err
	}
	return build(recipe)
}

func (p Params) choose() (*decodable.Recipe, error) {
	spec, err := p.spec()
	if err != nil {
		return nil, err
	}
	kind, err := p.Construction.kind()
	if err != nil {
		return nil, err
	}
	var recipe *decodable.Recipe
	if p.Construction == RecursiveAB {
		recipe = decodable.ChooseAFromB(spec)
	} else {
		recipe = decodable.Choose(spec, kind)
	}
	if recipe != nil {
		return recipe, nil
	}
	if kind == decodable.Any {
		return nil, fmt.Errorf("%w: no construction serves %s within %d rows; a smaller Universe or List needs fewer, as does a free Weight",
			ErrParams, p.describe(), MaxRows)
	}
	return nil, fmt.Errorf("%w: construction %q cannot serve %s: within a limit of %d rows, it serves %s",
		ErrParams, p.Construction, p.describe(), MaxRows, kind.Serves())
}

func build(recipe *decodable.Recipe) (*Mapping, error) {
	built, err := recipe.Build()
	if err != nil {
		return nil, err
	}
	return &Mapping{built}, nil
}

func (m *Mapping) recipe() *decodable.Recipe {
	if m == nil || m.built == nil {
		return &decodable.Recipe{}
	}
	return m.built.Recipe
}

// Universe returns the number of columns.
func (m *Mapping) Universe() uint64 { return m.recipe().N }

// Rows returns the number of rows.
func (m *Mapping) Rows() int { return m.recipe().Rows }

// List returns the set size up to which listing is guaranteed.
func (m *Mapping) List() int { return m.recipe().D }

// Weight returns the number of ones in every column, or 0 if the construction
// does not fix it.
func (m *Mapping) Weight() int { return m.recipe().Weight }

// FalsePositiveFree returns a set size up to which a Bloom filter on this matrix
// has no false positive: every element outside such a set has a row that the set
// leaves empty. It is List-1 for [OLS], [Polynomial], [EGH], [Identity], [Subsets],
// [Steiner], [Design] and [Covering], and 0 for the others.
func (m *Mapping) FalsePositiveFree() int { return m.recipe().FalsePositiveFree() }

// Construction returns the construction that was chosen. For a recursion it is
// the outermost step, whose parts may be of any other.
func (m *Mapping) Construction() Construction { return Construction(m.recipe().Kind.Name()) }

// AppendColumn appends an element's rows to dst, in ascending order. After its
// first call it allocates only to grow dst. It appends nothing for an element
// outside the universe.
func (m *Mapping) AppendColumn(dst []int, element uint64) []int {
	if element >= m.Universe() {
		return dst
	}
	return m.built.AppendColumn(dst, element)
}

var matrixFormat = wire.Format{Name: "matrix", Magic: "WNGM", Version: 1}

// MarshalBinary returns a short recipe from which every release rebuilds
// exactly this matrix.
func (m *Mapping) MarshalBinary() ([]byte, error) {
	if m.Universe() == 0 {
		return nil, fmt.Errorf("%w: the matrix was not made by NewMatrix or UnmarshalBinary", ErrParams)
	}
	return matrixFormat.Seal(m.built.Append(nil)), nil
}

// UnmarshalBinary sets m to the matrix that MarshalBinary described, or leaves
// it alone on error. Whatever the bytes, the matrix keeps the guarantee that its
// List states. A column can have up to Rows entries, so check Rows before using
// a matrix from a stranger.
func (m *Mapping) UnmarshalBinary(data []byte) error {
	in, err := wire.OpenInto(m, matrixFormat, data)
	if err != nil {
		return err
	}
	recipe := decodable.Read(in)
	if err := in.Close(); err != nil {
		return err
	}
	read, err := build(recipe)
	if err == nil {
		*m = *read
	}
	return err
}

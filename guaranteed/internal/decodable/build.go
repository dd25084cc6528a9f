package decodable

import "github.com/winnow/winnow/field"

// columns appends the ascending rows of column x, counting rows from first.
type columns func(dst []int, x uint64, first int) []int

// A Matrix is a built recipe. It is safe for concurrent use.
type Matrix struct {
	*Recipe
	columns columns
}

// AppendColumn appends the ascending rows of column x, which is below N.
func (m *Matrix) AppendColumn(dst []int, x uint64) []int { return m.columns(dst, x, 0) }

// Build prepares the recipe's columns.
func (r *Recipe) Build() (*Matrix, error) {
	b := builder{map[*Recipe]columns{}, map[args]*field.Field{}, map[args]func() *geometry{}}
	c, err := b.build(r)
	if err != nil {
		return nil, err
	}
	return &Matrix{r, c}, nil
}

// A builder makes each part once, however often a recipe uses it.
type builder struct {
	built      map[*Recipe]columns
	fields     map[args]*field.Field
	geometries map[args]func() *geometry
}

func (b *builder) build(r *Recipe) (columns, error) {
	if c, ok := b.built[r]; ok {
		return c, nil
	}
	build := families[r.Kind].build
	switch r.Kind {
	case Covering:
		build = buildCovering
	case RecursiveA, RecursiveC:
		build = buildRecursion
	}
	c, err := build(b, r)
	if err != nil {
		return nil, err
	}
	if unpadded := c; r.pad > 0 {
		c = func(dst []int, x uint64, first int) []int {
			return appendRun(unpadded(dst, x, first), first+r.Rows-r.pad, r.pad)
		}
	}
	b.built[r] = c
	return c, nil
}

func (b *builder) field(p uint64, degree int) (f *field.Field, err error) {
	key := args{p, uint64(degree)}
	if b.fields[key] == nil {
		b.fields[key], err = field.New(p, degree)
	}
	return b.fields[key], err
}

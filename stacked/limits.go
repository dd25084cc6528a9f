package stacked

import (
	"cmp"
	"fmt"
)

// Limits bounds what a peer's parameters may cost. An insertion takes time in
// proportion to the rows and the entry's size. The zero value admits the
// planner's layouts at any FailureBits.
type Limits struct {
	// Rows is the most rows in a table's layout. Zero means 128.
	Rows int
	// EntrySize is the most bytes in a key and its value. Zero means 1024.
	EntrySize int
	// Bytes is the most memory for the cells of a table, or of a stream that has
	// a Length. Zero means 64 MiB.
	Bytes int
	// Hashing is allowed as well as Keyed. The others are far slower.
	Hashing Hashing
}

// Within returns [ErrParams], naming the cause, if the parameters are not valid
// or exceed the limits. Call it on a peer's before you make a table from them.
func (c Params) Within(limits Limits) error {
	if c.Hashing != Keyed && c.Hashing != limits.Hashing {
		return fmt.Errorf("%w: the hashing is %v, which Limits.Hashing does not allow", ErrParams, c.Hashing)
	}
	if err := c.resolve(); err != nil {
		return err
	}
	return limits.check(c.shape(), len(c.Layout), c.Layout.Cells())
}

// Within is [Params.Within] for a stream. One with no Length grows as its cells
// are asked for, so bound those too.
func (c StreamParams) Within(limits Limits) error {
	if err := c.resolve(); err != nil {
		return err
	}
	return limits.check(c.shape(), 0, cellsIn(rowOf(c.Length-1)+1))
}

func (l Limits) check(s shape, rows, cells int) error {
	for _, f := range []struct {
		name        string
		need, limit int
	}{
		{"Rows", rows, cmp.Or(l.Rows, 128)},
		{"EntrySize", s.keySize + s.valueSize, cmp.Or(l.EntrySize, 1024)},
		{"Bytes", 8 * s.lanes() * cells, cmp.Or(l.Bytes, 64<<20)},
	} {
		if f.need > f.limit {
			return fmt.Errorf("%w: they need a Limits.%s of %d, and it is %d", ErrParams, f.name, f.need, f.limit)
		}
	}
	return nil
}

package codes

import (
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
)

// vectorWeights gives each index an entry of a pseudorandom vector as its key:
// Entry(s₂, d) of Figure 6.
type vectorWeights struct {
	he.Table
	field  *field.Field
	vector *prvector.Vector
	record int
}

func newVectorWeights(g Goal, keyBits int, seed *prf.PRF) (*vectorWeights, error) {
	vector, err := prvector.New(seed.Derive("keys"), g.Scheme.Field, g.Length, keyBits)
	if err != nil {
		return nil, err
	}
	return &vectorWeights{joinedTables{ones{}, vectorTable{vector}, 1}, g.Scheme.Field, vector, g.Scheme.Record}, nil
}

func (k *vectorWeights) words() int { return 1 + k.vector.Words() }

func (k *vectorWeights) open(sums *he.Sums, _ int) peelableCells {
	return &vectorCells{fieldCells{k.field, sums.Parts[0], k.words() * max(1, k.record)}, k}
}

// vectorTable has a line for each word of a pseudorandom vector.
type vectorTable struct{ vector *prvector.Vector }

func (t vectorTable) Fill(dst [][]uint64, firstLine, firstEntry int) {
	all, unwanted := make([][]uint64, t.vector.Words()), []uint64(nil)
	if len(dst) < len(all) {
		unwanted = make([]uint64, len(dst[0]))
	}
	for word := range all {
		all[word] = unwanted
	}
	copy(all[firstLine:], dst)
	if err := t.vector.Fill(all, firstEntry); err != nil {
		panic("compress: a scheme broke the contract of he.Table: " + err.Error())
	}
}

// fieldCells are cells of size field elements each.
type fieldCells struct {
	field *field.Field
	sums  []uint64
	size  int
}

func (c *fieldCells) at(cell int) []uint64 { return c.sums[cell*c.size:][:c.size] }

func (c *fieldCells) grow(count int) { c.sums = append(c.sums, make([]uint64, count*c.size)...) }

func (c *fieldCells) add(dst, src int) { c.field.MulAdd(c.at(dst), c.at(src), 1) }

func (c *fieldCells) sub(dst, src int) {
	if dst == src {
		clear(c.at(dst))
		return
	}
	c.field.MulAdd(c.at(dst), c.at(src), c.field.Neg(1))
}

func isNonZero(v uint64) bool { return v != 0 }

type vectorCells struct {
	fieldCells
	weights *vectorWeights
}

func (c *vectorCells) isEmpty(cell int) bool { return !slices.ContainsFunc(c.at(cell), isNonZero) }

// pure is the test in BasicListEntries₂ of Figure 6.
func (c *vectorCells) pure(cell int) (Entry, bool) {
	// A single value is a record of one element.
	words := byCell(c.at(cell), max(1, c.weights.record))
	record, keyed := words[0], words[1:]
	pivot := slices.IndexFunc(record, isNonZero)
	if pivot < 0 {
		return Entry{}, false
	}
	key, inverse := make([]uint64, len(keyed)), c.field.Inv(record[pivot])
	for w := range key {
		key[w] = c.field.Mul(keyed[w][pivot], inverse)
	}
	index, ok := c.weights.vector.Index(key)
	if !ok {
		return Entry{}, false
	}
	if c.weights.record == 0 {
		return Entry{Index: index, Value: record[0]}, true
	}
	// Another record may share the cell and be zero at the pivot.
	for w := range key {
		for i, v := range record {
			if c.field.Mul(v, key[w]) != keyed[w][i] {
				return Entry{}, false
			}
		}
	}
	return Entry{Index: index, Record: slices.Clone(record)}, true
}

func (*vectorCells) stalled([]int) error { return ErrUndecodable }

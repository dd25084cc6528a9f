package compress

import (
	"math"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
)

// chooseKeyBits returns a key width at which one test of a cell errs with
// probability at most 2^−bits, and log2 of that probability.
func chooseKeyBits(f *field.Field, length int, bits float64) (keyBits int, testLog2 float64) {
	if f == nil {
		// The index is known before the key is tested, so one key can pass.
		keyBits = int(math.Ceil(bits))
		return keyBits, -float64(keyBits)
	}
	// Any of n keys can pass, and the last key drawn has over 2^keyBits − n
	// values left.
	n := float64(length)
	keyBits = int(math.Ceil(math.Log2(n*math.Exp2(bits) + n)))
	for words := prvector.Words(f, keyBits); keyBits < maxKeyBits && prvector.Words(f, keyBits+1) == words; {
		keyBits++ // free, since it needs no more words
	}
	return keyBits, math.Log2(n / (math.Exp2(float64(keyBits)) - n))
}

// fieldKeys gives each index an entry of a pseudorandom vector.
type fieldKeys struct {
	he.Table
	field  *field.Field
	vector *prvector.Vector
	record int
}

func newFieldKeys(s *spec, info he.Info, seed *prf.PRF) (*fieldKeys, error) {
	vector, err := prvector.New(seed.Derive("keys"), info.Field, s.Length, s.keyBits)
	if err != nil {
		return nil, err
	}
	return &fieldKeys{stackedTables{ones{}, vectorTable{vector}, 1}, info.Field, vector, info.Record}, nil
}

func (k *fieldKeys) words() int { return 1 + k.vector.Words() }

func (k *fieldKeys) open(sums *he.Sums) keyedCells {
	return &keyedFieldCells{fieldCells{k.field, sums.Parts[0], k.words() * max(1, k.record)}, k}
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

type keyedFieldCells struct {
	fieldCells
	keys *fieldKeys
}

func (c *keyedFieldCells) isEmpty(cell int) bool { return !slices.ContainsFunc(c.at(cell), isNonZero) }

func (c *keyedFieldCells) pure(cell int) (Entry, bool) {
	// A single value is a record of one element.
	words := byCell(c.at(cell), max(1, c.keys.record))
	record, keyed := words[0], words[1:]
	pivot := slices.IndexFunc(record, isNonZero)
	if pivot < 0 {
		return Entry{}, false
	}
	key, inverse := make([]uint64, len(keyed)), c.field.Inv(record[pivot])
	for w := range key {
		key[w] = c.field.Mul(keyed[w][pivot], inverse)
	}
	index, ok := c.keys.vector.Index(key)
	if !ok {
		return Entry{}, false
	}
	if c.keys.record == 0 {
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

func (*keyedFieldCells) stalled([]int) error { return errUndecodable }

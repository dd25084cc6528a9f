package codes

import (
	"cmp"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/syndrome"
	"github.com/winnow/winnow/prf"
)

// A bucketedCode cuts the vector into stripes, and shifts each by a seeded amount,
// so that a stripe has one entry in each bucket. A bucket is a small syndrome whose
// locators name the stripes. So an entry costs as many products as a bucket has
// sums, however many buckets there are.
type bucketedCode struct {
	bucketedDesign
	goal   Goal
	field  *field.Field
	shifts *prf.Func
	sums   checkSums
}

func (d bucketedDesign) Bind(g Goal, seed *prf.PRF) (Code, error) {
	if err := d.serves(g); err != nil {
		return nil, err
	}
	shifts, err := prf.New(seed.Derive("shifts")).Codomain(uint64(d.width))
	if err != nil {
		return nil, err
	}
	checks, err := newCheckSums(g.Scheme.Field, d.checks, seed)
	return &bucketedCode{d, g, g.Scheme.Field, shifts, checks}, err
}

func (c *bucketedCode) shift(stripe int) int { return int(c.shifts.At(0, uint64(stripe))) }

// part has some powers of each line of weights, in every bucket.
func (c *bucketedCode) part(powers, lines int, weights he.Table) he.Part {
	s := &he.Stripes{Width: c.width, Group: c.goal.blocks(), Shift: c.shift, Powers: powers, Weights: weights}
	slots := c.goal.Scheme.Slots
	bucket := entryFunc(func(entry int) uint64 {
		stripe, lane := s.Locate(entry, slots)
		return uint64(s.Shifted(lane, s.Shift(stripe)))
	})
	return he.Part{Rows: []int{c.width}, Code: bucket, Words: lines * powers, Weights: stripePowers{s, slots, c.field}, Stripes: s}
}

func (c *bucketedCode) Parts() []he.Part {
	return []he.Part{c.part(c.powers(c.goal), 1, nil), c.sums.part(1, nil)}
}

func (c *bucketedCode) PayloadParts(words int, payloads he.Table) []he.Part {
	return []he.Part{c.part(c.capacity, words, payloads), c.sums.part(words, payloads)}
}

func (c *bucketedCode) Decode(sums *he.Sums, payloadWords int) (entries []Entry, payloads [][]uint64, _ error) {
	roots := syndrome.RootsUpTo(c.field, c.stripes(c.goal), c.capacity)
	s, slots := he.Stripes{Width: c.width}, c.goal.Scheme.Slots
	var allValues []uint64
	for bucket, powers := range byCell(sums.Parts[0], c.powers(c.goal)) {
		locators, values, err := syndrome.Decode(c.field, powers, c.capacity, roots)
		if err != nil || len(entries)+len(locators) > c.goal.MaxNonZero {
			return nil, nil, ErrUndecodable
		}
		for i, locator := range locators {
			stripe := int(locator) - 1
			shift := c.shift(stripe)
			index := s.Entry(stripe, s.Shifted(bucket, shift&(c.width/2)|-shift&(c.width/2-1)), slots)
			if index >= c.goal.Length {
				return nil, nil, ErrUndecodable
			}
			entries = append(entries, Entry{Index: index, Value: values[i]})
		}
		allValues = append(allValues, values...)
		if payloadWords > 0 {
			byWord := byCell(sums.Parts[2][bucket*payloadWords*c.capacity:][:payloadWords*c.capacity], c.capacity)
			payloads = append(payloads, syndrome.SolveVandermonde(c.field, locators, transposed(byWord, len(locators)))...)
		}
	}
	if !c.sums.hold(byCell(sums.Parts[1], 1), entries, byCell(allValues, 1)) {
		return nil, nil, ErrUndecodable
	}
	if payloadWords > 0 && (len(payloads) != len(entries) || !c.sums.hold(byCell(sums.Parts[3], payloadWords), entries, payloads)) {
		return nil, nil, ErrUndecodable
	}
	return entries, payloads, nil
}

// transposed returns the first columns of a matrix, as rows.
func transposed(matrix [][]uint64, columns int) [][]uint64 {
	rows := byCell(make([]uint64, columns*len(matrix)), len(matrix))
	for i, row := range rows {
		for k := range row {
			row[k] = matrix[k][i]
		}
	}
	return rows
}

// stripePowers is the table of the weights that he.Stripes describes.
type stripePowers struct {
	*he.Stripes
	slots int
	field *field.Field
}

func (t stripePowers) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		word := firstLine + l
		cmp.Or[he.Table](t.Weights, ones{}).Fill(dst[l:l+1], word/t.Powers, firstEntry)
		for i, weight := range line {
			stripe, _ := t.Locate(firstEntry+i, t.slots)
			line[i] = t.field.Mul(weight, t.field.Pow(uint64(stripe+1), uint64(word%t.Powers+1)))
		}
	}
}

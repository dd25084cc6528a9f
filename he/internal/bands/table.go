package bands

import "context"

// A Sum is a running total that does not spend an addition on its first term.
// The zero value is zero.
type Sum[P any] struct {
	Value   P
	Started bool
}

// Sums is a vector of them.
type Sums[P any] []Sum[P]

// Add adds terms to the first sums of s. add sets dst, which is a, to a + b.
func (s Sums[P]) Add(add func(dst, a, b *P), terms Sums[P]) {
	for i := range terms {
		switch term, total := &terms[i], &s[i]; {
		case !term.Started:
		case total.Started:
			add(&total.Value, &total.Value, &term.Value)
		default:
			*total = *term
		}
	}
}

// A Table holds the buckets of some bands. It is not safe for concurrent use.
type Table[P any] struct {
	bands   []Band
	buckets []Sums[P] // for each band
	size    int
	add     func(dst, a, b *P)
}

// NewTable returns an empty table whose cells have size sums each.
func NewTable[P any](bands []Band, size int, add func(dst, a, b *P)) *Table[P] {
	t := &Table[P]{bands: bands, size: size, add: add}
	for _, b := range bands {
		t.buckets = append(t.buckets, make(Sums[P], b.buckets*size))
	}
	return t
}

// Add adds terms to the sums, from first on, of every cell that a column of
// code names. code has a line for each row, as in he.Part.
func (t *Table[P]) Add(code [][]uint64, column, first int, terms Sums[P]) {
	for b := range t.bands {
		if bucket := t.bands[b].bucket(code, column); bucket > 0 {
			t.buckets[b][bucket*t.size+first:].Add(t.add, terms)
		}
	}
}

// Split calls emit with the sums of each cell, in no order. Cells count through
// the rows in turn. It gives up once ctx ends.
func (t *Table[P]) Split(ctx context.Context, emit func(cell int, sums Sums[P])) {
	for i, b := range t.bands {
		t.split(ctx, b.rows, t.buckets[i], emit)
	}
}

func (t *Table[P]) split(ctx context.Context, rows []bandRow, buckets Sums[P], emit func(int, Sums[P])) {
	if len(rows) == 1 {
		for cell := 0; cell < rows[0].width && ctx.Err() == nil; cell++ {
			emit(rows[0].firstCell+cell, buckets[(cell+1)*t.size:][:t.size])
		}
		return
	}
	// The buckets are a matrix, whose two margins are the buckets of fewer rows.
	lowRows, highRows := rows[:len(rows)/2], rows[len(rows)/2:]
	lowCount, highCount := bucketsOf(lowRows), bucketsOf(highRows)
	low, high := make(Sums[P], lowCount*t.size), make(Sums[P], highCount*t.size)
	for bucket := 0; bucket < lowCount*highCount && ctx.Err() == nil; bucket++ {
		terms := buckets[bucket*t.size:][:t.size]
		if l := bucket % lowCount; l > 0 {
			low[l*t.size:].Add(t.add, terms)
		}
		if h := bucket / lowCount; h > 0 {
			high[h*t.size:].Add(t.add, terms)
		}
	}
	t.split(ctx, lowRows, low, emit)
	t.split(ctx, highRows, high, emit)
}

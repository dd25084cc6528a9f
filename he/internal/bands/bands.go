// Package bands adds entries into hashed rows with fewer additions than there
// are rows, for schemes whose additions are dear.
package bands

import (
	"cmp"
	"math"
	"slices"
)

// A Band is a few rows summed as one row of their product. An entry then takes
// one addition for all of them, and the band's buckets are split into the rows'
// cells once, at the end.
//
// A bucket's number has a digit for each row, the first lowest: 0 where the
// entry is in no cell of that row, and otherwise the cell plus one.
type Band struct {
	rows    []bandRow
	buckets int
}

type bandRow struct{ line, firstCell, width int }

// Choose joins rows so that summing that many entries takes few additions. It
// spends at most spare buckets more than the rows would take apart.
func Choose(widths []int, entries, spare int) []Band {
	var rows []bandRow
	cells := 0
	for line, width := range widths {
		if width > 0 {
			rows = append(rows, bandRow{line, cells, width})
		}
		cells += width
	}
	slices.SortStableFunc(rows, func(a, b bandRow) int { return cmp.Compare(b.width, a.width) })
	var best []Band
	least := math.Inf(1)
	for limit := 1; limit <= max(1, spare); limit += limit/4 + 1 {
		bands := pack(rows, limit)
		extra := -cells - len(rows)
		for _, b := range bands {
			extra += b.buckets
		}
		// Splitting takes two additions for each bucket.
		if cost := float64(entries)*float64(len(bands)) + 2*float64(extra); cost < least && extra <= spare {
			best, least = bands, cost
		}
	}
	return best
}

// pack puts each row in the first band that it keeps within limit buckets.
func pack(rows []bandRow, limit int) []Band {
	var bands []Band
	open := 0 // earlier bands are too full for any row
	for _, row := range rows {
		for open < len(bands) && bands[open].buckets > limit/(rows[len(rows)-1].width+1) {
			open++
		}
		at := open
		for at < len(bands) && bands[at].buckets > limit/(row.width+1) {
			at++
		}
		if at == len(bands) {
			bands = append(bands, Band{buckets: 1})
		}
		bands[at].rows = append(bands[at].rows, row)
		bands[at].buckets *= row.width + 1
	}
	return bands
}

// bucket returns the bucket of one column of a part's code.
func (b *Band) bucket(code [][]uint64, column int) int {
	bucket := 0
	for i := len(b.rows) - 1; i >= 0; i-- {
		row := &b.rows[i]
		// Whether an entry has a cell is random, so this must compile without a branch.
		digit := int(min(code[row.line][column], uint64(row.width))) + 1
		if digit > row.width {
			digit = 0
		}
		bucket = bucket*(row.width+1) + digit
	}
	return bucket
}

func bucketsOf(rows []bandRow) int {
	buckets := 1
	for _, row := range rows {
		buckets *= row.width + 1
	}
	return buckets
}

// Package columns reads a sketch's tables at scattered positions, for schemes
// that have one ciphertext for each entry.
package columns

import "slices"

// A Table is an he.Table.
type Table interface {
	Fill(dst [][]uint64, firstLine, firstEntry int)
}

// A Reader holds the memory of one read. The zero value is ready to use. It is
// not safe for concurrent use.
type Reader struct {
	values     []uint64
	lines, run [][]uint64
}

// Read returns count lines of table, from firstLine on, at the given positions.
// A nil table is all ones. The result is valid until the next call.
func (r *Reader) Read(table Table, firstLine, count int, positions []int) [][]uint64 {
	width := len(positions)
	r.values = slices.Grow(r.values[:0], count*width)[:count*width]
	r.lines = r.lines[:0]
	for line := range count {
		r.lines = append(r.lines, r.values[line*width:][:width])
	}
	if table == nil || count == 0 {
		for i := range r.values {
			r.values[i] = 1
		}
		return r.lines
	}
	for first, end := 0, 0; first < width; first = end {
		for end++; end < width && positions[end] == positions[end-1]+1; {
			end++
		}
		r.run = r.run[:0]
		for _, line := range r.lines {
			r.run = append(r.run, line[first:end])
		}
		table.Fill(r.run, firstLine, positions[first])
	}
	return r.lines
}

package codes

import (
	"github.com/winnow/winnow/he"
)

// joinedTables is one table above another.
type joinedTables struct {
	upper, lower he.Table
	upperLines   int
}

func (t joinedTables) Fill(dst [][]uint64, firstLine, firstEntry int) {
	split := min(max(t.upperLines-firstLine, 0), len(dst))
	if split > 0 {
		t.upper.Fill(dst[:split], firstLine, firstEntry)
	}
	if split < len(dst) {
		t.lower.Fill(dst[split:], firstLine+split-t.upperLines, firstEntry)
	}
}

// ones is a table of ones.
type ones struct{}

func (ones) Fill(dst [][]uint64, _, _ int) {
	for _, line := range dst {
		for i := range line {
			line[i] = 1
		}
	}
}

// An entryFunc is a table of one line.
type entryFunc func(entry int) uint64

func (f entryFunc) Fill(dst [][]uint64, _, firstEntry int) {
	for _, line := range dst {
		for i := range line {
			line[i] = f(firstEntry + i)
		}
	}
}

package stacked

import (
	"bytes"
	"slices"

	"github.com/winnow/winnow/internal/peel"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// An Entry is a listed key with its value.
type Entry struct {
	Key []byte
	// Value is nil where there are no values.
	Value []byte
	// Sign is +1 for an entry that was inserted, and -1 for one that was deleted
	// or subtracted without having been inserted.
	Sign int
}

// A listing peels cells that it owns.
type listing struct {
	coder   *coder
	cells   []uint64
	known   int    // how many cells are whole; a stream's others are still to come
	spent   []bool // cells that gave an entry
	entries []Entry
	// misled says that some cell held an entry that cannot be there.
	misled bool
	// repeats, if set, finds keys whose count is beyond ±1. That is their Sign.
	repeats *repeatFinder
	// peeled, if set, is called while the coder holds the opposite of an entry.
	peeled func()
}

// Peel implements [peel.Table].
func (l *listing) Peel(index int, d *peel.Decoder) bool {
	c := l.coder
	cell := c.cell(l.cells, index)
	count := c.decode(cell)
	if count == 0 && l.repeats != nil {
		count = l.repeats.decode(c, cell)
	}
	if count == 0 {
		return false
	}
	if !slices.Contains(c.at, uint32(index)) {
		l.misled = true
		return false
	}
	if !l.take(count, d) {
		return false
	}
	l.spent[index] = true
	return true
}

// take lists the entry whose opposite the coder holds, and cancels it.
func (l *listing) take(count int, d *peel.Decoder) bool {
	c := l.coder
	// A cell that gave an entry held no other, and cells give no more entries than
	// there are of them. Only false cells say otherwise.
	if len(l.entries) == l.known || slices.ContainsFunc(c.at, func(at uint32) bool { return l.spent[at] }) {
		l.misled = true
		return false
	}
	cellsum.Scatter(l.cells, c.entry, c.at)
	for _, at := range c.at {
		if left := c.count(l.cells[int(at)*len(c.entry):]); int(at) < l.known && (left == 1 || left == -1 || l.repeats != nil) {
			d.Touch(int(at))
		}
	}
	l.entries = append(l.entries, c.split(bytes.Clone(c.data()), count))
	if l.peeled != nil {
		l.peeled()
	}
	return true
}

func (s shape) split(data []byte, sign int) Entry {
	e := Entry{Key: data[:s.keySize:s.keySize], Sign: sign}
	if s.valueSize > 0 {
		e.Value = data[s.keySize:]
	}
	return e
}

// occupied counts the known cells from first on that are not empty.
func (l *listing) occupied(first int) (count int) {
	for index := first; index < l.known; index++ {
		if !l.coder.isEmpty(l.coder.cell(l.cells, index)) {
			count++
		}
	}
	return count
}

// cause guesses from the cells that are left why peeling stopped.
func (l *listing) cause() string {
	s := l.coder.shape
	keysCancel, allEven := s.valueSize > 0, true
	for index := range l.known {
		cell := s.cell(l.cells, index)
		keysCancel = keysCancel && cellsum.IsZero(cell[:cellsum.Lanes(1+s.keySize)], 1+s.keySize)
		for _, lane := range cell {
			allEven = allEven && lane%2 == 0
		}
	}
	switch {
	case keysCancel:
		return "a key seems to have different values on the two sides"
	case allEven:
		return "a key seems to have been inserted twice"
	}
	return "the table is over its capacity, or a key is repeated or has two values"
}

func sortEntries(entries []Entry) {
	slices.SortFunc(entries, func(a, b Entry) int { return bytes.Compare(a.Key, b.Key) })
}

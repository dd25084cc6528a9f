package stacked

import (
	"iter"
	"slices"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// A keyLog holds signed entries with their walks, so that they can be added to
// later rows without being hashed again. It grows by chunks, and never copies.
type keyLog struct {
	entryLanes int
	chunks     [][]uint64
	records    int
}

func (l *keyLog) add(w walk, entry []uint64) {
	const largestChunk = 1 << 15 // lanes, and more than any record has
	record, last := walkLanes+l.entryLanes, len(l.chunks)-1
	if last < 0 || cap(l.chunks[last])-len(l.chunks[last]) < record {
		l.chunks = append(l.chunks, make([]uint64, 0, min(largestChunk/record, l.records+8)*record))
		last++
	}
	l.chunks[last] = append(append(l.chunks[last], w.start, w.salt), entry...)
	l.records++
}

func (l *keyLog) all() iter.Seq2[walk, []uint64] {
	return func(yield func(walk, []uint64) bool) {
		for _, chunk := range l.chunks {
			for ; len(chunk) > 0; chunk = chunk[walkLanes+l.entryLanes:] {
				if !yield(walk{chunk[0], chunk[1]}, chunk[walkLanes:][:l.entryLanes]) {
					return
				}
			}
		}
	}
}

// extend appends rows [first, end) to cells, and adds the log's entries to them.
func (l *keyLog) extend(cells []uint64, first, end int) []uint64 {
	longer := make([]uint64, cellsIn(end)*l.entryLanes)
	copy(longer, cells)
	var at [mostKeyCells]uint32
	for w, entry := range l.all() {
		cellsum.Scatter(longer, entry, w.appendCells(at[:0], first, end))
	}
	return longer
}

func (l *keyLog) clone() keyLog {
	c := keyLog{entryLanes: l.entryLanes, records: l.records}
	for _, chunk := range l.chunks {
		c.chunks = append(c.chunks, slices.Clone(chunk))
	}
	return c
}

// compact drops the insertions and deletions that cancel each other.
func (l *keyLog) compact(s shape) {
	sign := func(entry []uint64) int { return int(int8(entry[0])) }
	net := make(map[string]*int)
	nets := make([]*int, 0, l.records)
	var key []byte
	for _, entry := range l.all() {
		key = s.appendKey(key[:0], entry)
		n := net[string(key)]
		if n == nil {
			n = new(int)
			net[string(key)] = n
		}
		*n += sign(entry)
		nets = append(nets, n)
	}
	kept := keyLog{entryLanes: l.entryLanes}
	for w, entry := range l.all() {
		if n := nets[0]; *n*sign(entry) > 0 {
			*n -= sign(entry)
			kept.add(w, entry)
		}
		nets = nets[1:]
	}
	*l = kept
}

// appendKey appends the key of a signed entry.
func (s shape) appendKey(out []byte, entry []uint64) []byte {
	sign := uint64(int8(entry[0]))
	for i := 1; i <= s.keySize; i++ {
		out = append(out, byte(sign*entry[i/8]>>(8*(i%8))))
	}
	return out
}

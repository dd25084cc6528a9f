package stacked

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// A keyLog holds signed entries with their walks, so that they can be added to
// later rows without being hashed again. It grows by chunks and never rewrites
// one, so clones share them.
type keyLog struct {
	shape
	full    [][]uint64
	last    []uint64
	records int
}

func (l *keyLog) add(w walk, entry []uint64) {
	const largestChunk = 1 << 15 // lanes, and more than any record has
	if record := walkLanes + len(entry); cap(l.last)-len(l.last) < record {
		if len(l.last) > 0 {
			l.full = append(l.full, l.last)
		}
		l.last = make([]uint64, 0, min(largestChunk/record, l.records+8)*record)
	}
	l.last = append(append(l.last, w.start, w.salt), entry...)
	l.records++
}

func (l *keyLog) all() iter.Seq2[walk, []uint64] {
	return func(yield func(walk, []uint64) bool) {
		lanes := l.lanes()
		for i := range len(l.full) + 1 {
			chunk := l.last
			if i < len(l.full) {
				chunk = l.full[i]
			}
			for ; len(chunk) > 0; chunk = chunk[walkLanes+lanes:] {
				if !yield(walk{chunk[0], chunk[1]}, chunk[walkLanes:][:lanes]) {
					return
				}
			}
		}
	}
}

// extend returns a copy of cells with rows [first, end) of the log after them.
func (l *keyLog) extend(cells []uint64, first, end int) []uint64 {
	longer := make([]uint64, cellsIn(end)*l.lanes())
	copy(longer, cells)
	l.scatter(longer, first, end)
	return longer
}

// scatter adds the log's entries to rows [first, end) of cells.
func (l *keyLog) scatter(cells []uint64, first, end int) {
	var at [mostKeyCells]uint32
	for w, entry := range l.all() {
		cellsum.Scatter(cells, entry, l.appendCells(at[:0], w, first, end))
	}
}

// clone returns a log that shares l's chunks, and adds to new ones.
func (l *keyLog) clone() keyLog {
	return keyLog{l.shape, slices.Clip(l.full), slices.Clip(l.last), l.records}
}

// prune drops the insertions and deletions that cancel each other.
func (l *keyLog) prune() {
	net := make(map[string]*int)
	nets := make([]*int, 0, l.records)
	var key []byte
	for _, entry := range l.all() {
		key = l.appendKey(key[:0], entry)
		n := net[string(key)]
		if n == nil {
			n = new(int)
			net[string(key)] = n
		}
		*n += l.count(entry)
		nets = append(nets, n)
	}
	kept := keyLog{shape: l.shape}
	for w, entry := range l.all() {
		if n := nets[0]; *n*l.count(entry) > 0 {
			*n -= l.count(entry)
			kept.add(w, entry)
		}
		nets = nets[1:]
	}
	*l = kept
}

// listedTwice is the tally of a key that is asked for twice.
const listedTwice = math.MinInt

// tally returns the net count in l of each entry's key. walks has their walks, by
// which nearly all other keys are passed over unread.
func (l *keyLog) tally(walks *keyLog, entries []Entry) []int {
	if len(entries) == 0 {
		return nil
	}
	filter := make([]uint64, 64<<bits.Len(uint(len(entries)/128)))
	word := func(w walk) *uint64 { return &filter[w.start>>6&uint64(len(filter)-1)] }
	for w := range walks.all() {
		*word(w) |= 1 << (w.start % 64)
	}
	tallies, places := make([]int, len(entries)), make(map[string]int, len(entries))
	for i, e := range entries {
		if earlier, ok := places[string(e.Key)]; ok {
			tallies[earlier], tallies[i] = listedTwice, listedTwice
		}
		places[string(e.Key)] = i
	}
	var key []byte
	for w, entry := range l.all() {
		if *word(w)>>(w.start%64)&1 == 0 {
			continue
		}
		key = l.appendKey(key[:0], entry)
		if i, ok := places[string(key)]; ok && tallies[i] != listedTwice {
			tallies[i] += l.count(entry)
		}
	}
	return tallies
}

// appendKey appends the key of a signed entry.
func (s shape) appendKey(out []byte, entry []uint64) []byte {
	sign := uint64(s.count(entry))
	for i := 1; i <= s.keySize; i++ {
		out = append(out, byte(sign*entry[i/8]>>(8*(i%8))))
	}
	return out
}

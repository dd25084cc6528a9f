package main

import (
	"errors"
	"fmt"
	"iter"
	"slices"
)

const (
	// A word that is not among an entry's 8 passes its filter with probability
	// at most (1 − (31/32)^8)^8, which is under 2^−17.
	wordsPerEntry = 8
	// Every payload costs as much as the longest, so long records go in pieces.
	pieceBytes = 1024
	// A record's entries grow as the square of its length, so one of more pieces
	// than this takes none.
	maxPieces = 4
	// maxEntries keeps a search to minutes.
	maxEntries = 1 << 22
)

// A table is the server's records as the entries of a vector. Most records take
// one entry. A longer one takes an entry for each group of its words and each
// piece of its text, so that whichever group matches selects the whole text.
type table struct {
	words        [][]string
	payloads     [][]byte
	payloadBytes int // the longest
	// long has the records of more than maxPieces. Every client gets them whole,
	// whatever its word, and searches them itself.
	long []record
}

func (r record) pieces() int { return (len(r.text) + pieceBytes - 1) / pieceBytes }

// countEntries holds one record at a time, so that a refusal costs no memory.
func countEntries(records iter.Seq[record]) (entries int, err error) {
	anyLong := false
	for r := range records {
		if r.pieces() > maxPieces {
			for range split(r.text) {
				anyLong = true
				break
			}
		} else if entries += r.pieces() * ((len(words(r.text)) + wordsPerEntry - 1) / wordsPerEntry); entries > maxEntries {
			return 0, fmt.Errorf("line %d takes the search past its limit of %d entries: split the file before that line", r.id, maxEntries)
		}
	}
	if entries == 0 && !anyLong {
		return 0, errors.New("there is no word to search: the file is empty, or has no letter or digit")
	}
	return entries, nil
}

func newTable(records iter.Seq[record]) (*table, error) {
	entries, err := countEntries(records)
	if err != nil {
		return nil, err
	}
	t := &table{words: make([][]string, 0, entries), payloads: make([][]byte, 0, entries)}
	for r := range records {
		if r.pieces() > maxPieces {
			t.long = append(t.long, r)
			continue
		}
		var pieces [][]byte
		for offset := 0; offset < len(r.text); offset += pieceBytes {
			text := r.text[offset:min(offset+pieceBytes, len(r.text))]
			pieces = append(pieces, piece{record{r.id, text}, offset}.marshal())
		}
		for group := range slices.Chunk(words(r.text), wordsPerEntry) {
			for _, payload := range pieces {
				t.add(group, payload)
			}
		}
	}
	if entries == 0 { // a vector needs an entry, and this one matches nothing
		t.add(nil, piece{}.marshal())
	}
	return t, nil
}

func (t *table) add(words []string, payload []byte) {
	t.words, t.payloads = append(t.words, words), append(t.payloads, payload)
	t.payloadBytes = max(t.payloadBytes, len(payload))
}

// filters returns the filters of count entries from first on. Those past the
// table's end are empty, and match nothing.
func (t *table) filters(salt [32]byte, first, count int) []filter {
	filters := make([]filter, count)
	for i := range min(count, len(t.words)-first) {
		filters[i] = newFilter(salt, t.words[first+i]...)
	}
	return filters
}

package main

import (
	"errors"
	"fmt"
	"slices"
)

const (
	// A word that is not among an entry's 8 passes its filter with probability
	// at most (1 − (31/32)^8)^8, which is under 2^−17.
	wordsPerEntry = 8
	// Every payload costs as much as the longest, so long records go in pieces.
	pieceBytes = 1024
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
}

func newTable(records []record) (*table, error) {
	t := new(table)
	for _, r := range records {
		var pieces [][]byte
		for offset := 0; offset < len(r.text); offset += pieceBytes {
			text := r.text[offset:min(offset+pieceBytes, len(r.text))]
			pieces = append(pieces, piece{record{r.id, text}, offset}.marshal())
		}
		distinct := words(r.text)
		for group := range slices.Chunk(distinct, wordsPerEntry) {
			if len(t.payloads)+len(pieces) > maxEntries {
				return nil, fmt.Errorf("line %d, with %d different words in %s, takes the search past its limit of %d entries: "+
					"split the file or its longest lines", r.id, len(distinct), formatBytes(len(r.text)), maxEntries)
			}
			for _, payload := range pieces {
				t.words = append(t.words, group)
				t.payloads = append(t.payloads, payload)
				t.payloadBytes = max(t.payloadBytes, len(payload))
			}
		}
	}
	if len(t.payloads) == 0 {
		return nil, errors.New("there is no word to search: the file is empty, or has no letter or digit")
	}
	return t, nil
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

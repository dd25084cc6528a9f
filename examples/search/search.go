package main

import (
	"context"
	"errors"
	"fmt"
	"math/bits"

	"github.com/winnow/winnow/compress"
)

// maxCapacity is the most matching entries that a digest is made for.
const maxCapacity = 4096

// A search carries bytes between a client and a server, and reports each step.
type search struct {
	client *client
	server *server
	report *report
}

// newSearch makes a client and gives its public keys to a server of t.
func newSearch(t *table, private bool, r *report) (*search, error) {
	r.begin("client", "makes keys")
	c, err := newClient(private)
	if err != nil {
		return nil, err
	}
	k, err := c.publicKeys(private)
	if err != nil {
		return nil, err
	}
	r.end(len(k.matching) + len(k.compression))

	r.begin("server", "loads the public keys")
	s, err := newServer(t, k, private)
	if err != nil {
		return nil, err
	}
	r.end(0)
	return &search{c, s, r}, nil
}

// match leaves the server with the encrypted selector for word.
func (s *search) match(word string, salt [32]byte) error {
	s.report.begin("client", "encrypts the word")
	q, err := s.client.ask(word, salt)
	if err != nil {
		return err
	}
	s.report.end(len(q.salt) + len(q.ciphertext))

	s.report.begin("server", "matches it under encryption")
	defer s.report.end(0)
	return s.server.match(q, s.report.progress)
}

// retrieve returns the records that matched word, and the size of their digest.
// If more than capacity entries matched, it may retry with room for them all.
func (s *search) retrieve(ctx context.Context, word string, capacity int, retry bool) ([]record, int, error) {
	matches, size, err := s.fetch(ctx, word, capacity)
	if !errors.Is(err, compress.ErrTooMany) {
		return matches, size, err
	}
	if !retry {
		return nil, 0, fmt.Errorf("too many matches for a digest with room for %d: raise --capacity, or leave out --no-retry", capacity)
	}
	if s.server.private && capacity == maxCapacity {
		return nil, 0, fmt.Errorf("too many matches: this example fetches at most %d entries: try a rarer word", maxCapacity)
	}
	s.report.note("More than %d matches. Asking again, which tells the server roughly how many.", capacity)
	if s.server.private { // and so gives no count
		return s.retrieve(ctx, word, min(4*capacity, maxCapacity), true)
	}
	count, err := s.count()
	if err != nil {
		return nil, 0, err
	}
	if count > maxCapacity {
		return nil, 0, fmt.Errorf("too many matches: they fill %d entries, and this example fetches at most %d: try a rarer word", count, maxCapacity)
	}
	// A power of two tells the server less than the count would.
	return s.fetch(ctx, word, 1<<bits.Len(uint(max(count, 1)-1)))
}

func (s *search) fetch(ctx context.Context, word string, capacity int) ([]record, int, error) {
	s.report.begin("server", fmt.Sprintf("compresses, with room for %d", capacity))
	digest, err := s.server.digest(ctx, capacity, s.report.progress)
	if err != nil {
		return nil, 0, err
	}
	s.report.end(len(digest))

	s.report.begin("client", "decompresses")
	defer s.report.end(0)
	matches, err := s.client.open(digest, s.server.size().retrieval(capacity, s.server.private), word)
	return matches, len(digest), err
}

// searchLong returns those of the table's long records that have word, and the
// size of all of them. The server sends the same whatever the word.
func (s *search) searchLong(word string) (matches []record, sent int) {
	long := s.server.table.long
	if len(long) == 0 {
		return nil, 0
	}
	s.report.begin("server", "sends its long lines whole")
	for _, r := range long {
		sent += len(r.text)
	}
	s.report.end(sent)

	s.report.begin("client", "searches those itself")
	defer s.report.end(0)
	for _, r := range long {
		if hasWord(r.text, word) {
			matches = append(matches, r)
		}
	}
	return matches, sent
}

func (s *search) count() (int, error) {
	s.report.begin("server", "counts them under encryption")
	tally, err := s.server.tally()
	if err != nil {
		return 0, err
	}
	s.report.end(len(tally))
	return s.client.count(tally)
}

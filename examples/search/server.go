package main

import (
	"context"
	"errors"
	"fmt"
	"math/bits"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A server has the records and one client's public keys. All that it takes from
// the client, and all that it gives back, is bytes.
type server struct {
	table        *table
	private      bool // whether the client may see only the records that match
	winnow       *bfv.Server
	matchingKeys rlwe.EvaluationKeySet
	selector     []*rlwe.Ciphertext // of the last query: 1 for each entry that matched
}

func newServer(t *table, k keys, private bool) (*server, error) {
	if private && len(t.long) > 0 {
		return nil, fmt.Errorf("line %d has more than %d bytes, so every client would get it whole: split it, or leave out --private", t.long[0].id, maxPieces*pieceBytes)
	}
	scheme, err := newScheme(private)
	if err != nil {
		return nil, err
	}
	matchingKeys, err := scheme.UnmarshalKeySet(k.matching)
	if err != nil {
		return nil, err
	}
	if err := checkKeys(scheme.Parameters(), matchingKeys); err != nil {
		return nil, err
	}
	s := &server{table: t, private: private, matchingKeys: matchingKeys}
	var compressionKeys bfv.EvaluationKeys
	if err := compressionKeys.UnmarshalBinary(k.compression); err != nil {
		return nil, err
	}
	if s.winnow, err = bfv.NewServer(scheme, &compressionKeys); err != nil {
		return nil, err
	}
	return s, nil
}

// match computes the selector for q. Its work is the same whatever the word.
func (s *server) match(q query, progress func(done float64)) error {
	word, err := s.winnow.Scheme().UnmarshalCiphertext(q.ciphertext)
	if err != nil {
		return err
	}
	params := s.winnow.Scheme().Parameters()
	if word.Degree() != 1 || word.Level() != params.MaxLevel() {
		return errors.New("the query is not a fresh ciphertext")
	}
	m, err := newMatcher(params, s.matchingKeys, word)
	if err != nil {
		return err
	}
	var selector []*rlwe.Ciphertext
	for first, entries := 0, len(s.table.payloads); first < entries; first += params.MaxSlots() {
		progress(float64(first) / float64(entries))
		matched, err := m.match(s.table.filters(q.salt, first, params.MaxSlots()))
		if err != nil {
			return err
		}
		selector = append(selector, matched.CopyNew()) // the copy frees the spent levels
	}
	s.selector = selector
	return nil
}

func (s *server) size() tableSize { return tableSize{len(s.table.payloads), s.table.payloadBytes} }

func (s *server) plan(capacity int) (*compress.Plan, error) {
	return compress.NewPlan(s.winnow, s.size().retrieval(capacity, s.private))
}

// digest compresses the selector and the payloads, with room for capacity
// matching entries.
func (s *server) digest(ctx context.Context, capacity int, progress func(done float64)) ([]byte, error) {
	plan, err := s.plan(capacity)
	if err != nil {
		return nil, err
	}
	digest, err := compress.CompressWith(ctx, s.winnow, plan, s.selector, compress.Options{
		Payloads: compress.NewPayloads(s.table.payloads),
		Progress: func(done float64) { progress(done / float64(plan.Ciphertexts())) },
	})
	if err != nil {
		return nil, err
	}
	return digest.MarshalBinary()
}

// tally returns a ciphertext whose slots add up to the number of matching entries.
func (s *server) tally() ([]byte, error) {
	if s.private {
		return nil, errors.New("the noise of a tally would tell of the other records")
	}
	eval := bgv.NewEvaluator(s.winnow.Scheme().Parameters(), nil)
	sum := s.selector[0].CopyNew()
	for _, matched := range s.selector[1:] {
		if err := eval.Add(sum, matched, sum); err != nil {
			return nil, err
		}
	}
	for sum.Level() > 0 {
		if err := eval.Rescale(sum, sum); err != nil {
			return nil, err
		}
	}
	return s.winnow.Scheme().MarshalCiphertext(sum)
}

// uncompressedBytes returns what the server would send without Winnow, in
// ciphertexts of the lowest level: the selector alone, and the selector with
// its product by each field element of the payloads.
func (s *server) uncompressedBytes() (selector, withPayloads int64, err error) {
	params := s.winnow.Scheme().Parameters()
	smallest, err := s.winnow.Scheme().MarshalCiphertext(bgv.NewCiphertext(params, 1, 0))
	if err != nil {
		return 0, 0, err
	}
	elementBits := bits.Len64(params.PlaintextModulus()) - 1
	elements := (8*s.table.payloadBytes + elementBits - 1) / elementBits
	selector = int64(len(s.selector)) * int64(len(smallest))
	return selector, selector * int64(1+elements), nil
}

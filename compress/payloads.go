package compress

import (
	"bytes"
	"fmt"

	"github.com/winnow/winnow/he"
)

// Payloads is a table of clear byte strings, one for each entry of a vector.
// The key's owner gets those of the non-zero entries. It is safe for concurrent
// use, by any number of recipients.
type Payloads struct {
	// A table that is not prepared is one block, which is the caller's.
	blocks   []payloadBlock
	perBlock int
	length   int

	prepared *preparation
	// whole is what a scheme with no he.Encoder prepared.
	whole he.Table
}

// A payloadBlock is the payloads of one ciphertext.
type payloadBlock struct {
	payloads [][]byte
	encoded  [][]uint64
}

// NewPayloads wraps a table, whose strings may have any lengths. It copies nothing,
// so a digest has the payloads as they are when Compress runs, or when Stream.Add
// takes their ciphertext.
func NewPayloads(table [][]byte) *Payloads {
	return &Payloads{blocks: []payloadBlock{{payloads: table}}, perBlock: max(1, len(table)), length: len(table)}
}

// Len returns the number of payloads.
func (p *Payloads) Len() int {
	if p == nil {
		return 0
	}
	return p.length
}

// source is a payloadwords.Source.
func (p *Payloads) source(first, count int) [][]byte {
	rest := p.blocks[first/p.perBlock].payloads[first%p.perBlock:]
	return rest[:min(count, len(rest))]
}

// fits reports why p cannot be the payloads of s.
func (p *Payloads) fits(s *spec) error {
	if p.length != s.Length {
		return fmt.Errorf("%w: %d payloads for a plan of %d entries", ErrMismatch, p.length, s.Length)
	}
	if p.prepared != nil && p.prepared.spec.PayloadBytes <= s.PayloadBytes {
		return nil
	}
	for i, block := range p.blocks {
		if err := s.checkPayloads(block.payloads, i*p.perBlock); err != nil {
			return err
		}
	}
	return nil
}

// weights returns the payloads as the weights of s, which they fit.
func (p *Payloads) weights(s *spec, info he.Info) weights {
	w := s.weightsOf(info, p.source)
	if p.prepared == nil || p.prepared.spec.PayloadBytes != s.PayloadBytes || p.prepared.spec.fits(info) != nil {
		return w
	}
	if p.whole != nil {
		w.table = p.whole
	}
	w.encoded = func(position int) [][]uint64 { return p.blocks[position].encoded }
	return w
}

// clonePayloads copies payloads into one buffer.
func clonePayloads(payloads [][]byte) [][]byte {
	all, clones := bytes.Join(payloads, nil), make([][]byte, len(payloads))
	for i, payload := range payloads {
		clones[i], all = all[:len(payload)], all[len(payload):]
	}
	return clones
}

// checkPayloads reports a payload that is too long among those of the entries
// from first on.
func (s *spec) checkPayloads(payloads [][]byte, first int) error {
	for i, payload := range payloads {
		if len(payload) > s.PayloadBytes {
			return fmt.Errorf("%w: payload %d has %d bytes, and the plan's PayloadBytes is %d", ErrMismatch, first+i, len(payload), s.PayloadBytes)
		}
	}
	return nil
}

package compress

import (
	"bytes"
	"context"
	"fmt"
	"hash/maphash"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
)

// Payloads is a table of clear byte strings, one for each entry of a vector.
// The key's owner gets those of the non-zero entries. It is safe for concurrent
// use, by any number of recipients.
type Payloads struct {
	table  [][]byte
	hashes []uint64 // of the strings as they were given

	prepared    he.Table
	preparedFor *spec
}

// NewPayloads wraps a table, whose strings may have any lengths. It does not
// copy them, so they must not change while the result is in use: compressing an
// entry whose payload has changed is ErrMismatch.
func NewPayloads(table [][]byte) *Payloads {
	p := &Payloads{table: table, hashes: make([]uint64, len(table))}
	for i, payload := range table {
		p.hashes[i] = maphash.Bytes(payloadHashSeed, payload)
	}
	return p
}

// A table may fill the memory, so it is hashed where a copy would be simpler.
var payloadHashSeed = maphash.MakeSeed()

// unchanged reports a change among the payloads from first up to end.
func (p *Payloads) unchanged(first, end int) error {
	for i := first; i < end; i++ {
		if maphash.Bytes(payloadHashSeed, p.table[i]) != p.hashes[i] {
			return fmt.Errorf("%w: payload %d has changed since the Payloads were made: make them again", ErrMismatch, i)
		}
	}
	return nil
}

// clonePayloads copies payloads into one buffer.
func clonePayloads(payloads [][]byte) [][]byte {
	all, clones := bytes.Join(payloads, nil), make([][]byte, len(payloads))
	for i, payload := range payloads {
		clones[i], all = all[:len(payload)], all[len(payload):]
	}
	return clones
}

// PreparePayloads is NewPayloads, but also does the work that depends on
// neither key, seed nor ciphertext. Under BFV that takes about seven times the
// memory of a table of full-length payloads. The result serves plans for the
// same scheme and PayloadBytes quickly, and others as NewPayloads would.
func PreparePayloads(ctx context.Context, scheme he.Scheme, plan *Plan, table [][]byte) (*Payloads, error) {
	if err := plan.usableWith(scheme); err != nil {
		return nil, err
	}
	if ctx == nil {
		return nil, errNoContext
	}
	p, info := NewPayloads(table), scheme.Info()
	weights, err := p.weights(&plan.spec, info)
	if err != nil {
		return nil, err
	}
	preparer, ok := scheme.(he.Preparer)
	if !ok || weights == nil {
		return p, nil
	}
	_, sketch, err := bind(&plan.spec, info, [32]byte{}, weights)
	if err != nil {
		return nil, err
	}
	run := he.Run{Threads: parallel.Workers(0), Progress: func(float64) {}}
	if p.prepared, err = preparer.Prepare(ctx, sketch, len(sketch.Parts)-1, run); err != nil {
		return nil, err
	}
	spec := plan.spec // a copy, which UnmarshalBinary on plan cannot change
	p.preparedFor = &spec
	return p, nil
}

// weights returns the payloads as the weights of s, or nil if s has none.
func (p *Payloads) weights(s *spec, info he.Info) (he.Table, error) {
	if len(p.table) != s.Length {
		return nil, fmt.Errorf("%w: %d payloads for a plan of %d entries", ErrMismatch, len(p.table), s.Length)
	}
	if p.prepared != nil && p.preparedFor.PayloadBytes == s.PayloadBytes && p.preparedFor.fits(info) == nil {
		return p.prepared, nil
	}
	if err := s.checkPayloads(p.table, 0); err != nil || s.PayloadBytes == 0 {
		return nil, err
	}
	return s.payloadEncoding(info).Table(func(first, count int) [][]byte {
		return p.table[first:][:count]
	}), nil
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

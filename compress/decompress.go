package compress

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/compress/internal/payloadwords"
	"github.com/winnow/winnow/he"
)

// An Entry is a non-zero entry of a vector.
type Entry struct {
	// Index counts from 0.
	Index int
	// Value is the entry, or 0 where entries are records. Under Params.Signed it is
	// the entry's magnitude.
	Value uint64
	// Negative says that the entry is −Value. Only Params.Signed allows that.
	Negative bool
	// Record is the entry, where entries are records.
	Record []uint64
	// Payload is the entry's payload, where the plan has payloads.
	Payload []byte
}

// Decompress returns the non-zero entries behind digest, by ascending index. On
// an error it returns none.
//
// It takes the digest's word for what was asked, so a server that planned for too
// short a vector goes unnoticed. [Plan.Decompress] and [Params.Decompress] check.
//
// Whether it fails depends on the plaintext and the secret key. Do not let the
// server learn the outcome: see SECURITY.md.
func Decompress(client he.Client, digest *Digest) ([]Entry, error) {
	c, sketch, err := digest.bindComplete(client)
	if err != nil {
		return nil, err
	}
	sums, err := client.Decrypt(sketch, digest.sums)
	if err != nil {
		return nil, err
	}
	return digest.entries(client.Info(), c, sums)
}

// A keyed scheme is a client, a party or a receiver.
type keyed interface {
	he.Scheme
	KeyID() he.KeyID
}

// bindComplete is bind for a digest that can be opened under a key.
func (d *Digest) bindComplete(owner keyed) (codes.Code, *he.Sketch, error) {
	c, sketch, err := d.bind(owner)
	if err != nil {
		return nil, nil, err
	}
	if own := owner.KeyID(); d.key != own {
		return nil, nil, fmt.Errorf("%w: the digest is for the key %x, and this is %x", ErrWrongKey, d.key, own)
	}
	if missing := ranges(d.Missing()); len(missing) > 0 {
		return nil, nil, fmt.Errorf("%w: of %d ciphertexts the digest lacks %s: merge the missing shards in", ErrIncomplete, d.spec.ciphertexts(), missing)
	}
	return c, sketch, nil
}

func (d *Digest) entries(info he.Info, c codes.Code, sums *he.Sums) ([]Entry, error) {
	s := &d.spec
	entries, err := decode(s, info, c, sums)
	if errors.Is(err, codes.ErrUndecodable) {
		return nil, whyUndecodable(s, sums)
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Index, b.Index) })
	for _, e := range entries {
		if s.MaxValue > 0 && (e.Value > s.MaxValue || e.Record != nil && slices.Max(e.Record) > s.MaxValue) {
			return nil, codes.ValueTooLarge(e.Index, s.MaxValue)
		}
	}
	return entries, nil
}

func decode(s *spec, info he.Info, c codes.Code, sums *he.Sums) (entries []Entry, err error) {
	var encoding payloadwords.Encoding
	var words []uint64
	if s.PayloadBytes > 0 {
		encoding = s.payloadEncoding(info)
		words = make([]uint64, encoding.Words())
	}
	found, scaled, err := c.Decode(sums, len(words))
	if err != nil {
		return nil, err
	}
	if found != nil {
		entries = make([]Entry, len(found))
	}
	for i, e := range found {
		entries[i] = Entry{Index: e.Index, Value: e.Value, Negative: e.Negative, Record: e.Record}
	}
	for i := range scaled {
		clear(words)
		info.Field.MulAdd(words, scaled[i], info.Field.Inv(entries[i].Value))
		var ok bool
		if entries[i].Payload, ok = encoding.Decode(words); !ok {
			return nil, codes.ErrUndecodable
		}
	}
	return entries, nil
}

func whyUndecodable(s *spec, sums *he.Sums) error {
	switch {
	case sums.Noisy:
		return fmt.Errorf("%w: the sums decrypt to noise, so the ciphertexts had too little budget left for this plan or were encrypted under another key", ErrNoise)
	case s.Selector:
		return fmt.Errorf("%w: the vector has more than %d that are not zero, or values other than 0 and 1", ErrTooMany, s.MaxNonZero)
	}
	return fmt.Errorf("%w: the vector has more than %d that are not zero", ErrTooMany, s.MaxNonZero)
}

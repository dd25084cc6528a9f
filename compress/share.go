package compress

import (
	"bytes"
	"crypto/sha256"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/internal/wire"
)

// A Share is one party's part in opening one digest, under a key that no one holds
// whole. Whoever gathers enough of them gets the entries, so send each only to the
// receiver. It is safe for concurrent use, but for UnmarshalBinary.
type Share struct {
	key    he.KeyID
	digest [sha256.Size]byte
	party  int
	data   secret.Box[[]byte]
}

var shareFormat = wire.Format{Name: "decryption share", Magic: "WNDS", Version: 1}

const maxParties = 1 << 16

// Share returns a party's share of a complete digest that was planned for p. It
// refuses any other, as [Params.Decompress] does.
//
// The party cannot tell whether the digest was made honestly, and a share of a
// crafted one can give away its part of the key: see SECURITY.md.
func (p Params) Share(party he.Party, digest *Digest) (*Share, error) {
	if err := p.expect(party, digest); err != nil {
		return nil, err
	}
	_, sketch, err := digest.bindComplete(party)
	if err != nil {
		return nil, err
	}
	data, err := party.DecryptionShare(sketch, bytes.Clone(digest.sums))
	if err != nil {
		return nil, err
	}
	return &Share{digest.key, digest.hash(), party.Index(), secret.Hide(data)}, nil
}

// Open is [Params.Decompress] from the parties' shares, in any order. Too few are
// ErrIncomplete, a party's second is ErrOverlap, one under another key is
// ErrWrongKey, and one of another digest is ErrMismatch. Each error names the party.
func (p Params) Open(receiver he.Receiver, digest *Digest, shares ...*Share) ([]Entry, error) {
	if err := p.expect(receiver, digest); err != nil {
		return nil, err
	}
	c, sketch, err := digest.bindComplete(receiver)
	if err != nil {
		return nil, err
	}
	byParty, err := digest.gather(receiver, shares)
	if err != nil {
		return nil, err
	}
	sums, err := receiver.Combine(sketch, digest.sums, byParty)
	if err != nil {
		return nil, err
	}
	return digest.entries(receiver.Info(), c, sums)
}

func (d *Digest) hash() [sha256.Size]byte { return sha256.Sum256(append(d.header(), d.sums...)) }

func (d *Digest) gather(receiver he.Receiver, shares []*Share) ([][]byte, error) {
	needed, parties := receiver.Quorum()
	byParty, given, hash := make([][]byte, parties), positionSet{}, d.hash()
	for i, s := range shares {
		switch {
		case s.valid() != nil:
			return nil, fmt.Errorf("share %d: %w", i, s.valid())
		case s.key != d.key || s.party >= parties:
			return nil, fmt.Errorf("%w: share %d is from party %d of the key %x, and the digest is for the %d parties of %x", ErrWrongKey, i, s.party, s.key, parties, d.key)
		case s.digest != hash:
			return nil, fmt.Errorf("%w: party %d's share is of another digest", ErrMismatch, s.party)
		case given.has(s.party):
			return nil, fmt.Errorf("party %d's share: %w", s.party, ErrOverlap)
		}
		given.add(s.party)
		byParty[s.party] = append([]byte{}, s.data.Get()...)
	}
	if len(shares) < needed {
		return nil, fmt.Errorf("%w: it takes %d shares, and there are none from the parties %s", ErrIncomplete, needed, given.ranges().gaps(parties))
	}
	return byParty, nil
}

func (s *Share) valid() error {
	if s == nil || s.digest == [sha256.Size]byte{} {
		return fmt.Errorf("%w: no share", ErrParams)
	}
	return nil
}

// MarshalBinary encodes the share.
func (s *Share) MarshalBinary() ([]byte, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	body := wire.AppendInt(append(bytes.Clone(s.key[:]), s.digest[:]...), s.party)
	return shareFormat.Seal(append(body, s.data.Get()...)), nil
}

// UnmarshalBinary replaces s by the share in data, which may be untrusted.
func (s *Share) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(s, shareFormat, data)
	if err != nil {
		return err
	}
	var read Share
	r.Fill(read.key[:])
	r.Fill(read.digest[:])
	read.party = r.Int("the party", 0, maxParties-1)
	read.data = secret.Hide(bytes.Clone(r.Bytes(r.Len())))
	if read.valid() != nil {
		r.Failf("it names no digest")
	}
	if err := r.Close(); err != nil {
		return err
	}
	*s = read
	return nil
}

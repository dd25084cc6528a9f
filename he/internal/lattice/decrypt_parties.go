package lattice

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// shareGuardBits leave the rounding of all decryption shares 2^−6 of a half-step.
const shareGuardBits = 6

func (e *Engine) shareBits() int {
	return bits.Len64(e.plain.Q) + bits.Len(uint(e.Parties-1)) + shareGuardBits
}

// DecryptionShare implements he.Party. It is the party's term of c1·s at each sum,
// flooded so that the noise, which depends on every secret, does not show.
func (p *Party) DecryptionShare(sketch *he.Sketch, final []byte) ([]byte, error) {
	e := p.engine
	m, err := e.modelOf(sketch)
	if err != nil {
		return nil, err
	}
	if err := m.canHide(sketch); err != nil {
		return nil, err
	}
	encrypted, err := e.decodeFinal(m.layout, final)
	if err != nil {
		return nil, err
	}
	// The same masks get the same flood, whatever c0 is, and a flood of another width
	// has nothing in common with it.
	masks := final[m.layout.compact.c0.size(m.layout.sentCount()):]
	context := sha256.Sum256(append(binary.AppendUvarint(nil, math.Float64bits(m.tail.flood)), masks...))
	clear(encrypted.c0.data)
	terms := p.phases(encrypted)
	e.addFlood(terms, m.tail.flood, rand.New(p.random("winnow bfv decryption share", context[:]...)))

	sent := m.layout.sent()
	share := newPolys(len(encrypted.basis), len(sent))
	for i := range encrypted.basis {
		for k, at := range sent {
			share.at(i)[k] = terms.at(i)[at]
		}
	}
	return appendRounded(p.id[:len(p.id):len(p.id)], encrypted.basis, share, e.shareBits()), nil
}

// Combine implements he.Receiver.
func (e *Engine) Combine(roster Roster, sketch *he.Sketch, final []byte, shares [][]byte) (*he.Sums, error) {
	l, err := e.layoutOf(sketch)
	if err != nil {
		return nil, err
	}
	encrypted, err := e.decodeFinal(l, final)
	if err != nil {
		return nil, err
	}
	if len(shares) != len(roster.members) {
		return nil, fmt.Errorf("%w: %d shares for %d parties", he.ErrParams, len(shares), len(roster.members))
	}
	sent := l.sent()
	term := newPolys(len(encrypted.basis), len(sent))
	for party, share := range shares {
		r := wire.NewReader(fmt.Sprintf("party %d's share", party), share)
		var id he.KeyID
		r.Fill(id[:])
		readRounded(r, encrypted.basis, term, e.shareBits())
		if err := r.Close(); err != nil {
			return nil, err
		}
		if id != roster.members[party].id {
			return nil, fmt.Errorf("%w: party %d's share was not made with the secret of its key share", he.ErrWrongKey, party)
		}
		for i, prime := range encrypted.basis {
			for k, at := range sent {
				encrypted.c0.at(i)[at] = prime.plus(encrypted.c0.at(i)[at], term.at(i)[k])
			}
		}
	}
	return e.readSums(l, encrypted), nil
}

package lattice

import (
	"crypto/sha3"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
)

// Every key is linear in the secrets. So parties that agree on the masks each make
// keys for their own part of the secret, and the sum of those is the keys of the
// whole. No one has the whole of any secret, the digest ring's among them.

// MaxParties ternary parts make the widest secret.
const MaxParties = MaxSecretVariance

// A member is one party in a list of those whose keys were added.
type member struct {
	present bool
	id      he.KeyID // of its part of the secret
	spread  spread
}

// A Roster lists the parties of a key.
type Roster struct {
	ID      he.KeyID
	members []member
}

func (r Roster) appendTo(out []byte) []byte {
	for _, m := range r.members {
		if out = wire.AppendBool(out, m.present); m.present {
			out = wire.AppendInt(append(out, m.id[:]...), int(m.spread))
		}
	}
	return out
}

// spread returns that of a sum of independent parts.
func (r Roster) spread() spread {
	var variance float64
	for _, m := range r.members {
		if m.present {
			variance += math.Exp2(float64(m.spread))
		}
	}
	return spreadOf(variance)
}

func (r Roster) complete() error {
	var missing []int
	for party, m := range r.members {
		if !m.present {
			missing = append(missing, party)
		}
	}
	if len(missing) > 0 {
		const shown = 16
		return fmt.Errorf("%w: the evaluation keys lack the shares of %d of %d parties, starting with %v", errs.ErrIncomplete, len(missing), len(r.members), missing[:min(len(missing), shown)])
	}
	return nil
}

func (e *Engine) readSharedKeys(data []byte, version byte) (Roster, *storedKeys, error) {
	r, roster := wire.NewReader("evaluation keys", data), Roster{members: make([]member, e.Parties)}
	if version != KeysVersion {
		r.Failf("version %d has no parties", version)
	}
	for i := range roster.members {
		m := &roster.members[i]
		if m.present = r.Bool("a party's flag"); m.present {
			r.Fill(m.id[:])
			m.spread = spread(r.Int("a party's spread", 0, maxSpread))
		}
	}
	k := e.readKeys(r, KeysVersion)
	if roster.ID = k.id; k.spread != roster.spread() {
		r.Failf("the spread is not that of the parties")
	}
	return roster, k, r.Close()
}

// OpenRoster returns the parties of complete keys.
func (e *Engine) OpenRoster(data []byte, version byte) (Roster, error) {
	roster, _, err := e.readSharedKeys(data, version)
	if err != nil {
		return Roster{}, err
	}
	return roster, roster.complete()
}

// A Party is one part of a secret, and its place in a key.
type Party struct {
	*Secret
	Index int
	// KeyID and the masks depend on the scheme too, since two keys for one secret
	// that share their masks can give it away.
	KeyID    he.KeyID
	maskSeed [maskSeedSize]byte
}

// NewParty takes the seed that all parties share, and the scheme's encoding.
func (s *Secret) NewParty(index int, seed [32]byte, scheme []byte) *Party {
	p, hash := &Party{Secret: s, Index: index}, sha3.NewSHAKE256()
	_, _ = hash.Write(slices.Concat([]byte("winnow bfv shared key"), seed[:], scheme)) // a hash takes every write
	squeeze(hash, p.KeyID[:])
	squeeze(hash, p.maskSeed[:])
	return p
}

// random returns a generator that only the party can predict. What it hides is then
// the same each time it is asked for, so that nothing is gained by an average.
func (p *Party) random(label string, context ...byte) *rand.ChaCha8 {
	var seed [32]byte
	squeeze(p.hash(label, slices.Concat(p.maskSeed[:], context)...), seed[:])
	return rand.NewChaCha8(seed)
}

// KeyShare returns the party's term of the evaluation keys.
func (p *Party) KeyShare(needs Needs) []byte {
	roster := Roster{members: make([]member, p.engine.Parties)}
	roster.members[p.Index] = member{true, p.id, p.spread}
	header := keyHeader{p.KeyID, p.maskSeed, needs.RotationKeys, needs.SharingKey, p.spread}
	return p.appendKeys(roster.appendTo(nil), header, func(set byte) *rand.ChaCha8 { return p.random("winnow bfv key errors", set) })
}

// AddKeyShare adds a term, or a sum of terms, to the sum so far, which may be nil.
func (e *Engine) AddKeyShare(soFar, share []byte, version byte) ([]byte, error) {
	others, term, err := e.readSharedKeys(share, version)
	if err != nil || soFar == nil {
		return share, err
	}
	roster, sum, err := e.readSharedKeys(soFar, KeysVersion)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(others.members, func(m member) bool { return m.present })
	switch {
	case term.id != sum.id || term.seed != sum.seed:
		return nil, fmt.Errorf("%w: party %d's key share was made with another seed", he.ErrWrongKey, first)
	case term.rotation != sum.rotation || term.sharing != sum.sharing:
		return nil, fmt.Errorf("%w: party %d's key share was made for other plans", he.ErrMismatch, first)
	}
	for party, m := range others.members {
		if twin := slices.Index(roster.members, m); m.present && (roster.members[party].present || twin >= 0) {
			return nil, fmt.Errorf("party %d's key share, or its secret: %w", party, errs.ErrOverlap)
		}
		if m.present {
			roster.members[party] = m
		}
	}
	if sum.spread = roster.spread(); sum.spread > maxSpread {
		return nil, fmt.Errorf("%w: the parties' secrets add up to more than a deviation of 32", he.ErrParams)
	}
	out, terms := slices.Grow(sum.appendTo(roster.appendTo(nil)), len(share)), term.all()
	for i, samples := range sum.all() {
		out = samples.appendSum(out, terms[i])
	}
	return out, nil
}

func (s storedSamples) appendSum(out []byte, other storedSamples) []byte {
	own, others := wire.NewReader("evaluation keys", s.data), wire.NewReader("evaluation keys", other.data)
	sum, term := make([]uint64, s.n), make([]uint64, s.n)
	for i := 0; own.Len() > 0; i++ {
		own.Packed(sum, primeBits)
		others.Packed(term, primeBits)
		s.basis[i/s.bodies%len(s.basis)].Add(sum, sum, term)
		out = wire.AppendPacked(out, sum, primeBits)
	}
	return out
}

package rns

import (
	"cmp"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/internal/secret"
)

// A Party holds one term of a secret key that is the sum of Options.Parties of them,
// as an he.Party. It is safe for concurrent use.
type Party interface {
	he.Party
	// NewKeyShare makes the party's term of the evaluation keys, for [AddKeyShares].
	// They serve the given plans, or any if none is given. All parties give the same.
	NewKeyShare(plans ...Plan) (*EvaluationKeys, error)
}

type party struct {
	*Scheme
	secret secret.Box[*lattice.Party]
}

// NewParty returns the party of some index, from 0, for its own secret key, which
// is as for [NewClient]. seed is public, the same for all parties, and drawn from
// crypto/rand for this key. Those three are all that a party must keep.
func NewParty(scheme *Scheme, index int, seed [32]byte, key [][]uint64, form SecretForm) (Party, error) {
	switch err := scheme.shared(); {
	case err != nil:
		return nil, err
	case index < 0 || index >= scheme.Parties():
		return nil, fmt.Errorf("%w: the party's index is %d, outside 0 to %d", he.ErrParams, index, scheme.Parties()-1)
	case seed == [32]byte{}:
		return nil, fmt.Errorf("%w: the parties' seed is zero: draw it from crypto/rand", he.ErrParams)
	}
	own, err := scheme.newSecret(key, form)
	if err != nil {
		return nil, err
	}
	return &party{scheme, secret.Hide(own.NewParty(index, seed, scheme.info.Encoding))}, nil
}

func (s *Scheme) shared() error {
	if err := s.valid(); err != nil || s.Parties() > 1 {
		return err
	}
	return fmt.Errorf("%w: the scheme's key is not shared: set Options.Parties", he.ErrParams)
}

func (p *party) KeyID() he.KeyID { return p.secret.Get().KeyID }

func (p *party) Index() int { return p.secret.Get().Index }

func (p *party) DecryptionShare(sketch *he.Sketch, final []byte) ([]byte, error) {
	return p.secret.Get().DecryptionShare(sketch, final)
}

func (p *party) NewKeyShare(plans ...Plan) (*EvaluationKeys, error) {
	needs, err := p.keysFor(plans)
	if err != nil {
		return nil, err
	}
	return &EvaluationKeys{p.info.Encoding, p.secret.Get().KeyShare(needs), lattice.KeysVersion}, nil
}

// AddKeyShares adds parties' key shares, or sums of them, in any order. It needs no
// secret. With every party's, the result serves [NewServer] and [NewReceiver], which
// otherwise name those that are missing, as compress.ErrIncomplete. A party's second
// share is compress.ErrOverlap, and one of another seed is he.ErrWrongKey.
func AddKeyShares(scheme *Scheme, shares ...*EvaluationKeys) (*EvaluationKeys, error) {
	if len(shares) == 0 {
		return nil, fmt.Errorf("%w: no key shares", he.ErrParams)
	}
	var sum []byte
	for i, share := range shares {
		err := cmp.Or(scheme.shared(), share.fit(scheme))
		if err == nil {
			sum, err = scheme.engine.AddKeyShare(sum, share.keys, share.version)
		}
		if err != nil {
			return nil, fmt.Errorf("key share %d: %w", i, err)
		}
	}
	return &EvaluationKeys{scheme.info.Encoding, sum, lattice.KeysVersion}, nil
}

type receiver struct {
	*Scheme
	roster lattice.Roster
}

// NewReceiver returns the receiver for the sum of all parties' key shares. It keeps
// only their fingerprints, by which it knows a stranger's decryption share.
func NewReceiver(scheme *Scheme, keys *EvaluationKeys) (he.Receiver, error) {
	if err := cmp.Or(scheme.shared(), keys.fit(scheme)); err != nil {
		return nil, err
	}
	roster, err := scheme.engine.OpenRoster(keys.keys, keys.version)
	if err != nil {
		return nil, err
	}
	return &receiver{scheme, roster}, nil
}

func (r *receiver) KeyID() he.KeyID { return r.roster.ID }

func (r *receiver) Quorum() (needed, parties int) { return r.Parties(), r.Parties() }

func (r *receiver) Combine(sketch *he.Sketch, final []byte, shares [][]byte) (*he.Sums, error) {
	return r.engine.Combine(r.roster, sketch, final, shares)
}

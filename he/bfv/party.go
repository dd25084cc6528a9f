package bfv

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/adapter"
	"github.com/winnow/winnow/he/rns"
)

// A Party holds one term of a secret key that is the sum of Options.Parties of them,
// as lattigo's multiparty protocols have it. It is safe for concurrent use.
type Party interface {
	he.Party
	// NewKeyShare makes the party's term of the evaluation keys, for [AddKeyShares].
	// They serve the given plans, or any if none is given. All parties give the same.
	NewKeyShare(plans ...Plan) (*EvaluationKeys, error)
}

type party struct{ rns.Party }

// NewParty returns the party of some index, from 0, for its own secret key. seed is
// public, the same for all parties, and drawn from crypto/rand for this key. Those
// three are all that a party must keep.
func NewParty(scheme *Scheme, index int, seed [32]byte, key *rlwe.SecretKey) (Party, error) {
	inner, err := scheme.shared().NewParty(index, seed, secretKeyOf(key))
	if err != nil {
		return nil, err
	}
	return party{inner}, nil
}

func (p party) NewKeyShare(plans ...Plan) (*EvaluationKeys, error) {
	share, err := p.Party.NewKeyShare(corePlans(plans)...)
	return (*EvaluationKeys)(share), err
}

// AddKeyShares adds parties' key shares, or sums of them, in any order. It needs no
// secret. With every party's, the result serves [NewServer] and [NewReceiver], which
// otherwise name those that are missing, as compress.ErrIncomplete. A party's second
// share is compress.ErrOverlap, and one of another seed is he.ErrWrongKey.
func AddKeyShares(scheme *Scheme, shares ...*EvaluationKeys) (*EvaluationKeys, error) {
	sum, err := rns.AddKeyShares(scheme.core(), adapter.Map(shares, (*EvaluationKeys).core)...)
	return (*EvaluationKeys)(sum), err
}

// NewReceiver returns the receiver for the sum of all parties' key shares. It keeps
// only their fingerprints, by which it knows a stranger's decryption share.
func NewReceiver(scheme *Scheme, keys *EvaluationKeys) (he.Receiver, error) {
	return rns.NewReceiver(scheme.core(), keys.core())
}

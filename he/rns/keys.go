package rns

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/internal/wire"
)

// EvaluationKeys are all that a server needs: keys that switch to the digest's
// small ring and pack there, and perhaps two that rotate slots. They are public,
// and stored with a seed for their uniform halves. They are safe for concurrent
// use, but for UnmarshalBinary.
type EvaluationKeys struct {
	scheme  []byte // its encoding
	keys    []byte
	version byte
}

var evaluationKeysFormat = wire.Format{Name: "set of evaluation keys", Magic: "WNBE", Version: lattice.KeysVersion, Oldest: 1}

func (k *EvaluationKeys) valid() error {
	if k == nil || k.scheme == nil {
		return fmt.Errorf("%w: none were given: make them with Client.NewEvaluationKeys", he.ErrMissingKey)
	}
	return nil
}

func (k *EvaluationKeys) fit(scheme *Scheme) error {
	if err := cmp.Or(scheme.valid(), k.valid()); err != nil {
		return err
	}
	if !bytes.Equal(k.scheme, scheme.info.Encoding) {
		return fmt.Errorf("%w: the evaluation keys were made for other parameters", he.ErrMismatch)
	}
	return nil
}

// MarshalBinary encodes the keys.
func (k *EvaluationKeys) MarshalBinary() ([]byte, error) {
	if err := k.valid(); err != nil {
		return nil, err
	}
	return evaluationKeysFormat.At(k.version).Seal(append(wire.AppendBlob(nil, k.scheme), k.keys...)), nil
}

// UnmarshalBinary replaces k by the keys in data, which may be untrusted.
// NewServer checks them against its scheme.
func (k *EvaluationKeys) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(k, evaluationKeysFormat, data)
	if err != nil {
		return err
	}
	scheme := r.Blob("the scheme")
	keys := r.Bytes(r.Len())
	if err := r.Close(); err != nil {
		return err
	}
	*k = EvaluationKeys{bytes.Clone(scheme), bytes.Clone(keys), r.Version}
	return nil
}

package bfv

import "github.com/winnow/winnow/he/rns"

// EvaluationKeys are all that a server needs: keys that switch to the digest's
// small ring and pack there, and perhaps two that rotate slots. They are public,
// and stored with a seed for their uniform halves. They are safe for concurrent
// use, but for UnmarshalBinary.
type EvaluationKeys rns.EvaluationKeys

func (k *EvaluationKeys) core() *rns.EvaluationKeys { return (*rns.EvaluationKeys)(k) }

// MarshalBinary encodes the keys.
func (k *EvaluationKeys) MarshalBinary() ([]byte, error) { return k.core().MarshalBinary() }

// UnmarshalBinary replaces k by the keys in data, which may be untrusted.
// NewServer checks them against its scheme.
func (k *EvaluationKeys) UnmarshalBinary(data []byte) error { return k.core().UnmarshalBinary(data) }

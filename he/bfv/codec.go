package bfv

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he/internal/adapter"
)

// MarshalCiphertext encodes a ciphertext of degree at most 15 with its level,
// scale and flags, in about N × log Q bits for each polynomial. One from
// lattigo's EncryptZeroNew, which has no scale, gets that of a fresh encryption.
func (s *Scheme) MarshalCiphertext(ciphertext *rlwe.Ciphertext) ([]byte, error) {
	return s.shared().MarshalCiphertext(ciphertextOf(ciphertext), ciphertext != nil)
}

// UnmarshalCiphertext is the inverse of MarshalCiphertext. Unlike lattigo's own
// decoder, it is safe on untrusted data. A ciphertext of another Scheme is
// he.ErrMismatch, and a damaged one he.ErrCorrupt.
func (s *Scheme) UnmarshalCiphertext(data []byte) (*rlwe.Ciphertext, error) {
	ct, err := s.shared().UnmarshalCiphertext(data)
	if err != nil {
		return nil, err
	}
	return toCiphertext(ct), nil
}

// MarshalSecretKey encodes a secret key. The result is as secret as the key.
func (s *Scheme) MarshalSecretKey(key *rlwe.SecretKey) ([]byte, error) {
	return s.shared().MarshalKey(adapter.SecretKey, secretKeyOf(key))
}

// UnmarshalSecretKey is the inverse of MarshalSecretKey, with the errors of
// UnmarshalCiphertext.
func (s *Scheme) UnmarshalSecretKey(data []byte) (*rlwe.SecretKey, error) {
	polys, err := s.shared().UnmarshalKey(adapter.SecretKey, data)
	if err != nil {
		return nil, err
	}
	return &rlwe.SecretKey{Value: toKeyPolys(polys)[0]}, nil
}

// MarshalPublicKey encodes a public encryption key.
func (s *Scheme) MarshalPublicKey(key *rlwe.PublicKey) ([]byte, error) {
	var polys []adapter.KeyPoly
	if key != nil {
		polys = keyPolysOf(key.Value)
	}
	return s.shared().MarshalKey(adapter.PublicKey, polys)
}

// UnmarshalPublicKey is the inverse of MarshalPublicKey. It is safe on untrusted
// data, with the errors of UnmarshalCiphertext.
func (s *Scheme) UnmarshalPublicKey(data []byte) (*rlwe.PublicKey, error) {
	polys, err := s.shared().UnmarshalKey(adapter.PublicKey, data)
	if err != nil {
		return nil, err
	}
	return &rlwe.PublicKey{Value: toKeyPolys(polys)}, nil
}

// MarshalKeySet encodes lattigo's relinearisation and Galois keys, each at its
// own levels, in at most 2 GiB. They are for the computation that comes before
// compression, which itself needs only EvaluationKeys.
func (s *Scheme) MarshalKeySet(keys *rlwe.MemEvaluationKeySet) ([]byte, error) {
	return s.shared().MarshalKeySet(s.Parameters(), keySetOf(keys))
}

// UnmarshalKeySet is the inverse of MarshalKeySet. It is safe on untrusted data,
// with the errors of UnmarshalCiphertext. The sender chooses which keys there
// are and their levels, so check those before giving them to an evaluator.
func (s *Scheme) UnmarshalKeySet(data []byte) (*rlwe.MemEvaluationKeySet, error) {
	keys, err := s.shared().UnmarshalKeySet(s.Parameters(), data)
	if err != nil {
		return nil, err
	}
	return toKeySet(keys), nil
}

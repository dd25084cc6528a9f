package bfv

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring/ringqp"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

var (
	codecSecretKeyFormat = wire.Format{Name: "BFV secret key", Magic: "WNBX", Version: 1}
	codecPublicKeyFormat = wire.Format{Name: "BFV public key", Magic: "WNBU", Version: 1}
	codecKeySetFormat    = wire.Format{Name: "BFV key set", Magic: "WNBG", Version: 1}
)

// codecMaxDigitBits bounds a key's BaseTwoDecomposition.
const codecMaxDigitBits = 64

// MarshalSecretKey encodes a secret key. The result is as secret as the key.
func (s *Scheme) MarshalSecretKey(key *rlwe.SecretKey) ([]byte, error) {
	return codecSeal(s, codecSecretKeyFormat, key, func(c *codec, out []byte, key *rlwe.SecretKey) ([]byte, error) {
		return c.appendPolysQP(out, []ringqp.Poly{key.Value}, 1, c.q, c.p)
	})
}

// UnmarshalSecretKey is the inverse of MarshalSecretKey, with the errors of
// UnmarshalCiphertext.
func (s *Scheme) UnmarshalSecretKey(data []byte) (*rlwe.SecretKey, error) {
	return codecOpen(s, codecSecretKeyFormat, data, func(c *codec, r *wire.Reader) *rlwe.SecretKey {
		return &rlwe.SecretKey{Value: c.readPolysQP(r, 1, c.q, c.p)[0]}
	})
}

// MarshalPublicKey encodes a public encryption key.
func (s *Scheme) MarshalPublicKey(key *rlwe.PublicKey) ([]byte, error) {
	return codecSeal(s, codecPublicKeyFormat, key, func(c *codec, out []byte, key *rlwe.PublicKey) ([]byte, error) {
		return c.appendPolysQP(out, key.Value, 2, c.q, c.p)
	})
}

// UnmarshalPublicKey is the inverse of MarshalPublicKey. It is safe on untrusted
// data, with the errors of UnmarshalCiphertext.
func (s *Scheme) UnmarshalPublicKey(data []byte) (*rlwe.PublicKey, error) {
	return codecOpen(s, codecPublicKeyFormat, data, func(c *codec, r *wire.Reader) *rlwe.PublicKey {
		return &rlwe.PublicKey{Value: c.readPolysQP(r, 2, c.q, c.p)}
	})
}

// MarshalKeySet encodes lattigo's relinearisation and Galois keys, each at its
// own levels, in at most 2 GiB. They are for the computation that comes before
// compression, which itself needs only EvaluationKeys.
func (s *Scheme) MarshalKeySet(keys *rlwe.MemEvaluationKeySet) ([]byte, error) {
	return codecSeal(s, codecKeySetFormat, keys, (*codec).appendKeySet)
}

// UnmarshalKeySet is the inverse of MarshalKeySet. It is safe on untrusted data,
// with the errors of UnmarshalCiphertext. The sender chooses which keys there
// are and their levels, so check those before giving them to an evaluator.
func (s *Scheme) UnmarshalKeySet(data []byte) (*rlwe.MemEvaluationKeySet, error) {
	return codecOpen(s, codecKeySetFormat, data, (*codec).readKeySet)
}

func (c *codec) appendKeySet(out []byte, keys *rlwe.MemEvaluationKeySet) (_ []byte, err error) {
	out = wire.AppendBool(out, keys.RelinearizationKey != nil)
	if keys.RelinearizationKey != nil {
		if out, err = c.appendGadget(out, keys.RelinearizationKey.GadgetCiphertext); err != nil {
			return nil, fmt.Errorf("the relinearisation key: %w", err)
		}
	}
	order := c.params.RingQ().NthRoot()
	out = wire.AppendInt(out, len(keys.GaloisKeys))
	for _, element := range slices.Sorted(maps.Keys(keys.GaloisKeys)) {
		key := keys.GaloisKeys[element]
		if key == nil || key.GaloisElement != element || key.NthRoot != order || element >= order || element%2 == 0 {
			return nil, fmt.Errorf("%w: Galois key %d is missing, or for another element or ring", he.ErrMismatch, element)
		}
		if out, err = c.appendGadget(wire.AppendInt(out, int(element)), key.GadgetCiphertext); err != nil {
			return nil, fmt.Errorf("the Galois key %d: %w", element, err)
		}
	}
	return out, nil
}

func (c *codec) readKeySet(r *wire.Reader) *rlwe.MemEvaluationKeySet {
	keys := rlwe.NewMemEvaluationKeySet(nil)
	if r.Bool("the relinearisation flag") {
		keys.RelinearizationKey = &rlwe.RelinearizationKey{EvaluationKey: c.readGadget(r)}
	}
	order, element := c.params.RingQ().NthRoot(), 0
	for range r.Int("the number of Galois keys", 0, c.params.N()) {
		if element = r.Int("a Galois element", element+1, int(order)-1); element%2 == 0 {
			r.Failf("the Galois element %d is even", element)
		}
		key := &rlwe.GaloisKey{GaloisElement: uint64(element), NthRoot: order, EvaluationKey: c.readGadget(r)}
		if r.Err() != nil {
			return nil
		}
		keys.GaloisKeys[key.GaloisElement] = key
	}
	return keys
}

// gadgetShape returns the length of each row of a key over so many primes.
func (c *codec) gadgetShape(primesQ, primesP, digitBits int) []int {
	rows := c.params.BaseRNSDecompositionVectorSize(primesQ-1, primesP-1)
	return c.params.BaseTwoDecompositionVectorSize(primesQ-1, primesP-1, digitBits)[:rows]
}

func (c *codec) appendGadget(out []byte, key rlwe.GadgetCiphertext) (_ []byte, err error) {
	if len(key.Value) == 0 || len(key.Value[0]) == 0 || len(key.Value[0][0]) == 0 {
		return nil, fmt.Errorf("%w: it is empty", he.ErrParams)
	}
	first, digitBits := key.Value[0][0][0], key.BaseTwoDecomposition
	primesQ, primesP := len(first.Q.Coeffs), len(first.P.Coeffs)
	if primesQ < 1 || primesQ > len(c.q) || primesP > len(c.p) || digitBits < 0 || digitBits > codecMaxDigitBits {
		return nil, fmt.Errorf("%w: it has %d primes of Q, %d of P and digits of %d bits", he.ErrMismatch, primesQ, primesP, digitBits)
	}
	if !slices.Equal(key.BaseTwoDecompositionVectorSize(), c.gadgetShape(primesQ, primesP, digitBits)) {
		return nil, fmt.Errorf("%w: its decomposition does not fit its levels", he.ErrMismatch)
	}
	out = wire.AppendInt(out, primesQ, primesP, digitBits)
	for _, row := range key.Value {
		for _, pair := range row {
			if out, err = c.appendPolysQP(out, pair, 2, c.q[:primesQ], c.p[:primesP]); err != nil {
				return nil, err
			}
		}
	}
	return out, nil
}

func (c *codec) readGadget(r *wire.Reader) (key rlwe.EvaluationKey) {
	primesQ, primesP := r.Int("the number of primes of Q", 1, len(c.q)), r.Int("the number of primes of P", 0, len(c.p))
	key.BaseTwoDecomposition = r.Int("the size of a digit", 0, codecMaxDigitBits)
	if r.Err() != nil {
		return key
	}
	for _, digits := range c.gadgetShape(primesQ, primesP, key.BaseTwoDecomposition) {
		row := make([]rlwe.VectorQP, digits)
		for i := range row {
			row[i] = c.readPolysQP(r, 2, c.q[:primesQ], c.p[:primesP])
		}
		key.Value = append(key.Value, row)
	}
	return key
}

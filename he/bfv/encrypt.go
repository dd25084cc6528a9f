package bfv

import (
	"fmt"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring/ringqp"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
)

// Encrypt encrypts values under a lattigo secret or public key, filling one
// plaintext after another and padding the last with zeros. It is a convenience:
// ciphertexts made with lattigo itself serve as well.
func (s *Scheme) Encrypt(key rlwe.EncryptionKey, values []uint64) ([]*rlwe.Ciphertext, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	if err := s.checkEncryptionKey(key); err != nil {
		return nil, err
	}
	p := s.params.PlaintextModulus()
	if i := slices.IndexFunc(values, func(v uint64) bool { return v >= p }); i >= 0 {
		return nil, fmt.Errorf("%w: value %d is %d, and the plaintext modulus is %d", he.ErrValueRange, i, values[i], p)
	}
	encoder, encryptor := bgv.NewEncoder(s.params), rlwe.NewEncryptor(s.params, key)
	plaintext := bgv.NewPlaintext(s.params, s.params.MaxLevel())
	plaintext.IsBatched = s.packing != RecordInCoefficients
	var ciphertexts []*rlwe.Ciphertext
	for chunk := range slices.Chunk(values, s.engine.Slots) {
		if err := encoder.Encode(chunk, plaintext); err != nil {
			return nil, err
		}
		ciphertext, err := encryptor.EncryptNew(plaintext)
		if err != nil {
			return nil, err
		}
		ciphertexts = append(ciphertexts, ciphertext)
	}
	return ciphertexts, nil
}

// checkEncryptionKey spares lattigo a key that it would panic on.
func (s *Scheme) checkEncryptionKey(key rlwe.EncryptionKey) error {
	var polys []ringqp.Poly
	if secret, ok := key.(*rlwe.SecretKey); ok && secret != nil {
		polys = []ringqp.Poly{secret.Value}
	} else if public, ok := key.(*rlwe.PublicKey); ok && public != nil && len(public.Value) == 2 {
		polys = public.Value
	} else {
		return fmt.Errorf("%w: no secret or public key", he.ErrParams)
	}
	for _, poly := range polys {
		if err := s.checkKeyShape(poly.Q, poly.P); err != nil {
			return fmt.Errorf("encryption key: %w", err)
		}
	}
	return nil
}

package bfv

import (
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he/internal/adapter"
)

// Encrypt encrypts values under a lattigo secret or public key, filling one
// plaintext after another and padding the last with zeros. It is a convenience:
// ciphertexts made with lattigo itself serve as well.
func (s *Scheme) Encrypt(key rlwe.EncryptionKey, values []uint64) ([]*rlwe.Ciphertext, error) {
	if err := s.shared().CheckEncryption(encryptionKeyOf(key), values); err != nil {
		return nil, err
	}
	encoder, encryptor := bgv.NewEncoder(s.params), rlwe.NewEncryptor(s.params, key)
	plaintext := bgv.NewPlaintext(s.params, s.params.MaxLevel())
	plaintext.IsBatched = s.inner.Batched()
	var ciphertexts []*rlwe.Ciphertext
	for chunk := range slices.Chunk(values, s.params.RingT().N()) {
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

// encryptionKeyOf returns nil for what is no whole secret or public key.
func encryptionKeyOf(key rlwe.EncryptionKey) []adapter.KeyPoly {
	if secret, ok := key.(*rlwe.SecretKey); ok {
		return secretKeyOf(secret)
	}
	if public, ok := key.(*rlwe.PublicKey); ok && public != nil && len(public.Value) == 2 {
		return keyPolysOf(public.Value)
	}
	return nil
}

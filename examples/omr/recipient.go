package main

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A recipient holds the two secrets, which never leave it. They are behind
// functions, so that package fmt cannot print them.
type recipient struct {
	*system
	clueSecret func() []uint64
	secretKey  func() *rlwe.SecretKey
	client     *bfv.Client
}

// newRecipient returns a recipient and the clue key that it publishes.
func newRecipient(s *system) (r *recipient, clueKey []byte, err error) {
	secretKey := rlwe.NewKeyGenerator(s.bgv).GenSecretKeyNew()
	clueSecret, clueKey := s.clues.generateKey(newRandom())
	r = &recipient{system: s, clueSecret: func() []uint64 { return clueSecret }, secretKey: func() *rlwe.SecretKey { return secretKey }}
	if r.client, err = bfv.NewClient(s.scheme, secretKey); err != nil {
		return nil, nil, err
	}
	return r, clueKey, nil
}

// newDetectionKey returns what the recipient gives a detector, once.
func (r *recipient) newDetectionKey() ([]byte, error) {
	var key detectionKey
	var err error
	if key.compression, err = r.client.NewEvaluationKeys(); err != nil {
		return nil, err
	}
	generator := rlwe.NewKeyGenerator(r.bgv)
	key.circuit = rlwe.NewMemEvaluationKeySet(
		generator.GenRelinearizationKeyNew(r.secretKey()),
		generator.GenGaloisKeysNew(r.galoisElements(), r.secretKey())...)
	for chain := range key.secrets {
		if key.secrets[chain], err = r.encryptClueSecret(chain * r.chainLength()); err != nil {
			return nil, err
		}
	}
	return r.marshalDetectionKey(&key)
}

func (r *recipient) encryptClueSecret(rotation int) (*rlwe.Ciphertext, error) {
	slots := make([]uint64, r.bgv.MaxSlots())
	for i := range slots {
		index, negated := r.clue.wrap(i + rotation)
		slots[i] = negateIf(negated, r.clueSecret()[index])
	}
	plaintext := bgv.NewPlaintext(r.bgv, r.bgv.MaxLevel())
	if err := bgv.NewEncoder(r.bgv).Encode(slots, plaintext); err != nil {
		return nil, err
	}
	return rlwe.NewEncryptor(r.bgv, r.secretKey()).EncryptNew(plaintext)
}

// retrieve returns the messages in a digest, by their place on the board. It
// refuses the digest of a detector that scanned another number of messages.
func (r *recipient) retrieve(data []byte, messages, capacity int) ([]compress.Entry, error) {
	var digest compress.Digest
	if err := digest.UnmarshalBinary(data); err != nil {
		return nil, err
	}
	return retrieval(messages, capacity).Decompress(r.client, &digest)
}

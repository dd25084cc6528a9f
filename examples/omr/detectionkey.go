package main

import (
	"encoding/binary"
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he/bfv"
)

// chains is how many cores can work on the baby steps, which are runs of
// rotations by one slot. Each costs a ciphertext in the detection key.
const chains = 2

// A detectionKey lets a detector work for one recipient. It decrypts nothing.
type detectionKey struct {
	// secrets[c] encrypts the clue secret: slot i holds its coefficient of
	// X^(i + c·chainLength).
	secrets [chains]*rlwe.Ciphertext
	// circuit relinearises, and rotates by a baby step and by a giant step.
	circuit *rlwe.MemEvaluationKeySet
	// compression is for Winnow.
	compression *bfv.EvaluationKeys
}

// rotatedSecrets is how many rotations of the secret a giant step reads.
func (p parameters) rotatedSecrets() int { return p.babySteps + p.clue.checks - 1 }

func (p parameters) chainLength() int { return (p.rotatedSecrets() + chains - 1) / chains }

func (s *system) galoisElements() []uint64 { return s.bgv.GaloisElements([]int{1, s.babySteps}) }

// marshalDetectionKey writes the key's parts in order, each in Winnow's format
// and after its length in four bytes, little-endian.
func (s *system) marshalDetectionKey(key *detectionKey) ([]byte, error) {
	var parts [chains + 2][]byte
	err := together(len(parts), func(i int) (err error) {
		switch i {
		case chains:
			parts[i], err = s.scheme.MarshalKeySet(key.circuit)
		case chains + 1:
			parts[i], err = key.compression.MarshalBinary()
		default:
			parts[i], err = s.scheme.MarshalCiphertext(key.secrets[i])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	var data []byte
	for _, part := range parts {
		data = append(binary.LittleEndian.AppendUint32(data, uint32(len(part))), part...)
	}
	return data, nil
}

// parseDetectionKey takes untrusted bytes.
func (s *system) parseDetectionKey(data []byte) (*detectionKey, error) {
	var parts [chains + 2][]byte
	for i := range parts {
		if len(data) < 4 || uint64(binary.LittleEndian.Uint32(data)) > uint64(len(data)-4) {
			return nil, fmt.Errorf("%w: part %d is cut short", errMalformed, i)
		}
		end := 4 + int(binary.LittleEndian.Uint32(data))
		parts[i], data = data[4:end], data[end:]
	}
	if len(data) > 0 {
		return nil, fmt.Errorf("%w: %d bytes follow the last part", errMalformed, len(data))
	}
	key := &detectionKey{compression: new(bfv.EvaluationKeys)}
	err := together(len(parts), func(i int) (err error) {
		switch i {
		case chains:
			key.circuit, err = s.scheme.UnmarshalKeySet(parts[i])
		case chains + 1:
			err = key.compression.UnmarshalBinary(parts[i])
		default:
			key.secrets[i], err = s.scheme.UnmarshalCiphertext(parts[i])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return key, s.checkShape(key)
}

// checkShape refuses well-formed parts that do not fit the circuit, on some of
// which lattigo would panic.
func (s *system) checkShape(key *detectionKey) error {
	for _, secret := range key.secrets {
		if secret.Degree() != 1 || secret.Level() != s.bgv.MaxLevel() || !secret.IsNTT || !secret.IsBatched || secret.IsMontgomery || secret.Scale.Uint64() != 1 {
			return fmt.Errorf("%w: the encrypted secret is not a fresh ciphertext", errMalformed)
		}
	}
	whole := func(k *rlwe.EvaluationKey) bool {
		return k.LevelQ() == s.bgv.MaxLevelQ() && k.LevelP() == s.bgv.MaxLevelP() && k.BaseTwoDecomposition == 0
	}
	if k := key.circuit.RelinearizationKey; k == nil || !whole(&k.EvaluationKey) {
		return fmt.Errorf("%w: no relinearisation key at the top level", errMalformed)
	}
	for _, element := range s.galoisElements() {
		if k := key.circuit.GaloisKeys[element]; k == nil || !whole(&k.EvaluationKey) {
			return fmt.Errorf("%w: no key at the top level for Galois element %d", errMalformed, element)
		}
	}
	return nil
}

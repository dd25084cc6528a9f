package anyscheme

import (
	"errors"
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/secret"
)

type bfvScheme struct{ scheme *bfv.Scheme }

func newBFV(p Params) (Scheme, error) {
	params, err := bfv.DefaultParameters(bfv.Defaults{LogN: p.LogN, PlaintextModulus: p.PlaintextModulus, Private: p.Private})
	if err != nil {
		return nil, err
	}
	scheme, err := bfv.NewScheme(params, bfv.Options{})
	return bfvScheme{scheme}, err
}

func openBFV(encoding []byte) (Scheme, error) {
	scheme, err := bfv.UnmarshalScheme(encoding, bfv.Options{})
	return bfvScheme{scheme}, err
}

func (s bfvScheme) HE() he.Scheme { return s.scheme }

func (s bfvScheme) Generate(privatePlan *compress.Plan) (container.SecretKey, container.PublicKey, error) {
	private, public := container.SecretKey{Scheme: describe(s.scheme)}, container.PublicKey{Scheme: describe(s.scheme)}
	secretKey, encryptionKey := rlwe.NewKeyGenerator(s.scheme.Parameters()).GenKeyPairNew()
	client, err := bfv.NewClient(s.scheme, secretKey)
	if err != nil {
		return private, public, err
	}
	var plans []bfv.Plan
	if privatePlan != nil {
		plans = append(plans, privatePlan)
	}
	evaluationKeys, err := client.NewEvaluationKeys(plans...)
	if err != nil {
		return private, public, err
	}
	var errs [3]error
	encoded, err := s.scheme.MarshalSecretKey(secretKey)
	private.Key, errs[0] = secret.Hide(encoded), err
	public.Encryption, errs[1] = s.scheme.MarshalPublicKey(encryptionKey)
	public.Evaluation, errs[2] = evaluationKeys.MarshalBinary()
	return private, public, errors.Join(errs[:]...)
}

func (s bfvScheme) openSecret(stored container.SecretKey) (he.Client, error) {
	key, err := s.scheme.UnmarshalSecretKey(stored.Key.Get())
	if err != nil {
		return nil, err
	}
	return bfv.NewClient(s.scheme, key)
}

func (s bfvScheme) openPublic(stored container.PublicKey) (PublicKey, error) {
	if s.scheme.Info().Record > 0 {
		return nil, fmt.Errorf("%w: the key is for records, and a vector's file holds single values", he.ErrMismatch)
	}
	key, err := s.scheme.UnmarshalPublicKey(stored.Encryption)
	if err != nil {
		return nil, err
	}
	evaluationKeys := new(bfv.EvaluationKeys)
	if err := evaluationKeys.UnmarshalBinary(stored.Evaluation); err != nil {
		return nil, err
	}
	server, err := bfv.NewServer(s.scheme, evaluationKeys)
	if err != nil {
		return nil, err
	}
	return publicKey[*rlwe.Ciphertext]{
		server:   server,
		maxValue: s.scheme.Info().Field.Max(),
		decode:   s.scheme.UnmarshalCiphertext,
		encrypt: func(values []uint64) ([]byte, error) {
			ciphertexts, err := s.scheme.Encrypt(key, values)
			if err != nil {
				return nil, err
			}
			return s.scheme.MarshalCiphertext(ciphertexts[0])
		},
	}, nil
}

package anyscheme

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/secret"
)

type elGamalScheme struct{ scheme *elgamal.Scheme }

func newElGamal(name string) (Scheme, error) {
	scheme, err := elgamal.NewScheme(name)
	if err != nil {
		return nil, fmt.Errorf("%w: the scheme %q is none of %v", he.ErrParams, name, Names())
	}
	return elGamalScheme{scheme}, nil
}

func (s elGamalScheme) HE() he.Scheme { return s.scheme }

func (s elGamalScheme) Generate(*compress.Plan) (container.SecretKey, container.PublicKey, error) {
	key, err := elgamal.GenerateKey(s.scheme)
	if err != nil {
		return container.SecretKey{}, container.PublicKey{}, err
	}
	scheme := describe(s.scheme)
	return container.SecretKey{Scheme: scheme, Key: secret.Hide(key.Bytes())}, container.PublicKey{Scheme: scheme, Encryption: key.PublicKey().Bytes()}, nil
}

func (s elGamalScheme) openSecret(stored container.SecretKey) (he.Client, error) {
	key, err := s.scheme.ParseSecretKey(stored.Key.Get())
	if err != nil {
		return nil, err
	}
	return elgamal.NewClient(key)
}

func (s elGamalScheme) openPublic(stored container.PublicKey) (PublicKey, error) {
	if len(stored.Evaluation) > 0 {
		return nil, fmt.Errorf("%w: ElGamal has no evaluation keys", he.ErrCorrupt)
	}
	// The parsers also take uncompressed points, which files may not hold.
	size := s.scheme.CiphertextSize()
	if len(stored.Encryption) != size/2 {
		return nil, fmt.Errorf("%w: the public key has %d bytes, not %d", he.ErrParams, len(stored.Encryption), size/2)
	}
	key, err := s.scheme.ParsePublicKey(stored.Encryption)
	if err != nil {
		return nil, err
	}
	server, err := elgamal.NewServer(key)
	if err != nil {
		return nil, err
	}
	return publicKey[*elgamal.Ciphertext]{
		server:   server,
		maxValue: elgamal.MaxValue,
		decode: func(encoded []byte) (*elgamal.Ciphertext, error) {
			if len(encoded) != size {
				return nil, fmt.Errorf("%w: %d bytes, not %d", he.ErrCiphertext, len(encoded), size)
			}
			return s.scheme.ParseCiphertext(encoded)
		},
		decodeAll: func(stored [][]byte) ([]*elgamal.Ciphertext, error) {
			all, err := s.scheme.ParseCiphertexts(slices.Concat(stored...))
			if len(all) != len(stored) || slices.ContainsFunc(stored, func(encoded []byte) bool { return len(encoded) != size }) {
				return nil, cmp.Or(err, he.ErrCiphertext)
			}
			return all, nil
		},
		encrypt: func(values []uint64) ([]byte, error) {
			ciphertext, err := key.Encrypt(values[0])
			if err != nil {
				return nil, err
			}
			return ciphertext.Bytes(), nil
		},
	}, nil
}

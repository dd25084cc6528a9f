package anyscheme

import (
	"bytes"
	"fmt"
	"io"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/secret"
)

// rnsName is what package rns calls SEAL's schemes, in key files and digests.
const rnsName = "rns"

// ErrSEALEncrypts is the error of Encrypt under a key for SEAL.
var ErrSEALEncrypts = fmt.Errorf("%w: the key is for SEAL's ciphertexts: encrypt with SEAL, and give compress what it saves", he.ErrMismatch)

// NameOf returns the one of Names that a scheme goes by.
func NameOf(scheme he.Scheme) string {
	if name := scheme.Info().Name; name != rnsName {
		return name
	}
	return SEAL
}

// A SEALScheme makes its key pair from a secret key that SEAL saved.
type SEALScheme struct {
	scheme *rns.Scheme
	client *rns.Client
	saved  secret.Box[[]byte]
}

// ReadSEALParameters reads a file that holds SEAL's EncryptionParameters.
func ReadSEALParameters(file io.Reader) (*SEALScheme, error) {
	params, err := seal.ReadParameters(file)
	if err == nil {
		err = container.ExpectEnd(file, "SEAL parameters")
	}
	if err != nil {
		return nil, err
	}
	scheme, err := rns.NewScheme(params, rns.Options{})
	return &SEALScheme{scheme: scheme}, err
}

func openSEAL(encoding []byte) (Scheme, error) {
	scheme, err := rns.UnmarshalScheme(encoding, rns.Options{})
	return &SEALScheme{scheme: scheme}, err
}

// WithSecretKey reads a file that holds SEAL's SecretKey, and returns the scheme
// that can Generate.
func (s *SEALScheme) WithSecretKey(file io.Reader) (*SEALScheme, error) {
	var saved bytes.Buffer
	client, err := seal.NewClient(s.scheme, io.TeeReader(file, &saved))
	if err == nil {
		err = container.ExpectEnd(file, "SEAL secret key")
	}
	if err != nil {
		return nil, err
	}
	return &SEALScheme{s.scheme, client, secret.Hide(saved.Bytes())}, nil
}

// HE implements Scheme.
func (s *SEALScheme) HE() he.Scheme { return s.scheme }

// Generate implements Scheme.
func (s *SEALScheme) Generate(privatePlan *compress.Plan) (container.SecretKey, container.PublicKey, error) {
	private, public := container.SecretKey{Scheme: describe(s.scheme), Key: s.saved}, container.PublicKey{Scheme: describe(s.scheme)}
	var plans []rns.Plan
	if privatePlan != nil {
		plans = append(plans, privatePlan)
	}
	keys, err := s.client.NewEvaluationKeys(plans...)
	if err == nil {
		public.Evaluation, err = keys.MarshalBinary()
	}
	return private, public, err
}

func (s *SEALScheme) openSecret(stored container.SecretKey) (he.Client, error) {
	keyed, err := s.WithSecretKey(bytes.NewReader(stored.Key.Get()))
	if err != nil {
		return nil, err
	}
	return keyed.client, nil
}

func (s *SEALScheme) openPublic(stored container.PublicKey) (PublicKey, error) {
	if len(stored.Encryption) > 0 || s.scheme.Info().Record > 0 {
		return nil, fmt.Errorf("%w: a public key for SEAL has no encryption key, and is not for records", he.ErrCorrupt)
	}
	keys := new(rns.EvaluationKeys)
	if err := keys.UnmarshalBinary(stored.Evaluation); err != nil {
		return nil, err
	}
	server, err := rns.NewServer(s.scheme, keys)
	if err != nil {
		return nil, err
	}
	return publicKey[*rns.Ciphertext]{
		server:   server,
		maxValue: s.scheme.Info().Field.Max(),
		encrypt:  func([]uint64) ([]byte, error) { return nil, ErrSEALEncrypts },
		decode: func(saved []byte) (*rns.Ciphertext, error) {
			return seal.ReadCiphertext(s.scheme, bytes.NewReader(saved))
		},
	}, nil
}

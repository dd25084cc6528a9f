package elgamal

import (
	"bytes"
	"crypto/sha256"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/internal/wire"
)

var (
	publicKeyFormat = wire.Format{Name: "ElGamal public key", Magic: "WNEP", Version: 1}
	secretKeyFormat = wire.Format{Name: "ElGamal secret key", Magic: "WNES", Version: 1}
)

// A PublicKey encrypts, and is all that a server needs. It is safe for
// concurrent use, but for UnmarshalBinary.
type PublicKey struct {
	scheme *Scheme
	point  point
	id     he.KeyID
}

func (s *Scheme) newPublicKey(p point) *PublicKey {
	key := &PublicKey{scheme: s, point: p}
	hash := sha256.Sum256(append([]byte("winnow elgamal key\x00"+s.name+"\x00"), key.Bytes()...))
	copy(key.id[:], hash[:])
	return key
}

// ParsePublicKey reads one encoded point, H. It refuses the identity, and any
// point that G does not generate. On a NIST curve the point may be uncompressed,
// as crypto/ecdh gives it.
func (s *Scheme) ParsePublicKey(encoded []byte) (*PublicKey, error) {
	return s.parsePublicKey(encoded, true)
}

func (s *Scheme) parsePublicKey(encoded []byte, eitherForm bool) (*PublicKey, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	if _, err := s.pointSizeOf(len(encoded), 1, eitherForm); err != nil {
		return nil, fmt.Errorf("%w: the public key has %w", he.ErrParams, err)
	}
	p, err := s.group().parsePublicPoint(encoded)
	if err != nil {
		return nil, fmt.Errorf("%w: the public key %w", he.ErrParams, err)
	}
	return s.newPublicKey(p), nil
}

func (k *PublicKey) valid() error {
	if k == nil || k.scheme == nil {
		return fmt.Errorf("%w: no public key", he.ErrParams)
	}
	return nil
}

// Scheme returns the key's scheme.
func (k *PublicKey) Scheme() *Scheme {
	if k == nil {
		return nil
	}
	return k.scheme
}

// Bytes returns the encoded point, as [Scheme.ParsePublicKey] reads it.
func (k *PublicKey) Bytes() []byte {
	if k.valid() != nil {
		return nil
	}
	return k.point.bytes(k.scheme.group().pointSize())
}

// UncompressedBytes returns the point of a NIST curve as crypto/ecdh takes it.
// On the other groups it is [he.ErrParams].
func (k *PublicKey) UncompressedBytes() ([]byte, error) {
	if err := k.valid(); err != nil {
		return nil, err
	}
	return k.scheme.uncompressed(k.point.bytes)
}

// MarshalBinary encodes the key with its group, a version and a checksum.
func (k *PublicKey) MarshalBinary() ([]byte, error) {
	if err := k.valid(); err != nil {
		return nil, err
	}
	return k.scheme.seal(publicKeyFormat, k.Bytes()), nil
}

// UnmarshalBinary replaces k by the key in data, which may be untrusted.
func (k *PublicKey) UnmarshalBinary(data []byte) error {
	return unseal(k, publicKeyFormat, data, func(s *Scheme, encoded []byte) (*PublicKey, error) {
		return s.parsePublicKey(encoded, false)
	})
}

// A SecretKey decrypts. It keeps a table for its searches, which grows with
// their range and number, to at most 16 MiB. It is safe for concurrent use, but
// for UnmarshalBinary.
type SecretKey struct {
	public *PublicKey
	scalar secret.Box[scalar]
	opener opener
}

// GenerateKey returns a fresh key from crypto/rand.
func GenerateKey(scheme *Scheme) (*SecretKey, error) {
	if err := scheme.valid(); err != nil {
		return nil, err
	}
	return scheme.ParseSecretKey(scheme.group().randomScalar())
}

// ParseSecretKey reads one encoded scalar, s, which must be reduced and not
// zero. It is used as it stands: neither hashed nor clamped.
func (s *Scheme) ParseSecretKey(encoded []byte) (*SecretKey, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	g := s.group()
	if !g.isScalar(encoded) || isZero(encoded) {
		return nil, fmt.Errorf("%w: the secret key is not a reduced, non-zero scalar of %s", he.ErrParams, s.name)
	}
	key := secret.Hide(scalar(bytes.Clone(encoded)))
	return &SecretKey{s.newPublicKey(g.publicPoint(key.Get())), key, g.newOpener(key)}, nil
}

func (k *SecretKey) valid() error {
	if k == nil || k.public == nil {
		return fmt.Errorf("%w: no secret key", he.ErrParams)
	}
	return nil
}

// PublicKey returns the public half of the key.
func (k *SecretKey) PublicKey() *PublicKey {
	if k.valid() != nil {
		return nil
	}
	own := *k.public
	return &own
}

// Bytes returns the encoded scalar, as [Scheme.ParseSecretKey] reads it.
func (k *SecretKey) Bytes() []byte {
	if k.valid() != nil {
		return nil
	}
	return bytes.Clone(k.scalar.Get())
}

// MarshalBinary encodes the key with its group, a version and a checksum. It
// does not encrypt it.
func (k *SecretKey) MarshalBinary() ([]byte, error) {
	if err := k.valid(); err != nil {
		return nil, err
	}
	return k.public.scheme.seal(secretKeyFormat, k.scalar.Get()), nil
}

// UnmarshalBinary replaces k by the key in data.
func (k *SecretKey) UnmarshalBinary(data []byte) error {
	return unseal(k, secretKeyFormat, data, (*Scheme).ParseSecretKey)
}

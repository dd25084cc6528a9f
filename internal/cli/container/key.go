package container

import (
	"io"

	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/internal/wire"
)

// A SecretKey is the contents of secret.key.
type SecretKey struct {
	Scheme Scheme
	// Key is in the scheme's own format.
	Key secret.Box[[]byte]
}

// Bytes returns the file.
func (k SecretKey) Bytes() []byte {
	return secretKeyFormat.Seal(wire.AppendBlob(k.Scheme.appendTo(nil), k.Key.Get()))
}

// ReadSecretKey is the inverse of SecretKey.Bytes.
func ReadSecretKey(file io.Reader) (SecretKey, error) {
	r, err := openWhole(file, secretKeyFormat)
	if err != nil {
		return SecretKey{}, err
	}
	key := SecretKey{Scheme: readScheme(r), Key: secret.Hide(r.Blob("the key"))}
	return key, r.Close()
}

// A PublicKey is the contents of public.key: all that is needed to encrypt and
// to compress.
type PublicKey struct {
	Scheme Scheme
	// Encryption and Evaluation are keys in the scheme's own formats. Evaluation
	// is empty for a scheme that needs none, and Encryption for SEAL.
	Encryption, Evaluation []byte
}

// Bytes returns the file.
func (k PublicKey) Bytes() []byte {
	return publicKeyFormat.Seal(wire.AppendBlob(wire.AppendBlob(k.Scheme.appendTo(nil), k.Encryption), k.Evaluation))
}

// ReadPublicKey is the inverse of PublicKey.Bytes.
func ReadPublicKey(file io.Reader) (PublicKey, error) {
	r, err := openWhole(file, publicKeyFormat)
	if err != nil {
		return PublicKey{}, err
	}
	key := PublicKey{Scheme: readScheme(r), Encryption: r.Blob("the encryption key"), Evaluation: r.Blob("the evaluation keys")}
	return key, r.Close()
}

func openWhole(file io.Reader, format wire.Format) (*wire.Reader, error) {
	data, err := readWhole(file, format)
	if err != nil {
		return nil, err
	}
	return format.Open(data)
}

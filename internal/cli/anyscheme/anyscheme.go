// Package anyscheme gives the schemes that the command line knows one face: it makes
// and opens their key files, and streams encrypted vectors under them.
package anyscheme

import (
	"context"
	"fmt"
	"io"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/cli/container"
)

// BFV is the one scheme that takes Params other than its name.
const BFV = "bfv"

// SEAL is the scheme that comes from ReadSEALParameters, and not from New.
const SEAL = "seal"

// Names returns the name of every scheme.
func Names() []string {
	return []string{BFV, elgamal.Ed25519, elgamal.Ristretto255, elgamal.P256, elgamal.P384, elgamal.P521, SEAL}
}

// Params names a scheme. Zero fields take the defaults of package bfv.
type Params struct {
	Name             string
	LogN             int
	PlaintextModulus uint64
	// Private leaves the noise budget for private digests.
	Private bool
}

// A Scheme is a scheme with its parameters. It is safe for concurrent use.
type Scheme interface {
	// HE returns the scheme as package compress takes it.
	HE() he.Scheme
	// Generate makes a key pair for any plan that is not private or, given a private
	// one, for any at all. private may be nil.
	Generate(private *compress.Plan) (container.SecretKey, container.PublicKey, error)

	openSecret(container.SecretKey) (he.Client, error)
	openPublic(container.PublicKey) (PublicKey, error)
}

// A PublicKey encrypts and compresses. It is safe for concurrent use.
type PublicKey interface {
	// HE returns the key's scheme as package compress takes it.
	HE() he.Scheme
	// MaxValue returns the largest value that any plan can recover.
	MaxValue() uint64
	// Encrypt writes an encrypted vector to file.
	Encrypt(ctx context.Context, file io.Writer, job Encryption) error
	// OpenVector reads the header of an encrypted vector, and checks that it is
	// under this key.
	OpenVector(file io.Reader) (*Vector, error)
	// Compress streams a vector, or a range of it, into a digest.
	Compress(ctx context.Context, job Compression) (Result, error)
}

// New returns the scheme that p names.
func New(p Params) (Scheme, error) {
	if p.Name == BFV {
		return newBFV(p)
	}
	if p.LogN != 0 || p.PlaintextModulus != 0 {
		return nil, fmt.Errorf("%w: %s has no ring degree or plaintext modulus", he.ErrParams, p.Name)
	}
	return newElGamal(p.Name)
}

// Open returns the scheme that a file names.
func Open(stored container.Scheme) (Scheme, error) {
	var scheme Scheme
	var err error
	switch stored.Name {
	case BFV:
		scheme, err = openBFV(stored.Encoding)
	case rnsName:
		scheme, err = openSEAL(stored.Encoding)
	default:
		scheme, err = newElGamal(stored.Name)
	}
	if err != nil {
		return nil, err
	}
	if !sameScheme(describe(scheme.HE()), stored) {
		return nil, fmt.Errorf("%w: these are no parameters of %s", he.ErrCorrupt, stored.Name)
	}
	return scheme, nil
}

// ReadSecret opens a secret key's file.
func ReadSecret(file io.Reader) (he.Client, error) {
	key, err := container.ReadSecretKey(file)
	if err != nil {
		return nil, err
	}
	scheme, err := Open(key.Scheme)
	if err != nil {
		return nil, err
	}
	return scheme.openSecret(key)
}

// ReadPublic opens a public key's file.
func ReadPublic(file io.Reader) (PublicKey, error) {
	key, err := container.ReadPublicKey(file)
	if err != nil {
		return nil, err
	}
	scheme, err := Open(key.Scheme)
	if err != nil {
		return nil, err
	}
	return scheme.openPublic(key)
}

func describe(scheme he.Scheme) container.Scheme {
	info := scheme.Info()
	return container.Scheme{Name: info.Name, Encoding: info.Encoding}
}

func sameScheme(a, b container.Scheme) bool {
	return a.Name == b.Name && string(a.Encoding) == string(b.Encoding)
}

package elgamal

import (
	"context"

	"github.com/winnow/winnow/he"
)

// NewServer returns the server that compresses ciphertexts under key.
func NewServer(key *PublicKey) (he.Server[*Ciphertext], error) {
	if err := key.valid(); err != nil {
		return nil, err
	}
	return &server{key.scheme, *key}, nil
}

type server struct {
	*Scheme
	key PublicKey
}

func (s *server) KeyID() he.KeyID { return s.key.id }

func (s *server) Check(_ *he.Sketch, c *Ciphertext) error { return s.key.check(c) }

func (s *server) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[*Ciphertext], run he.Run) ([]byte, error) {
	if _, err := s.count(sketch); err != nil {
		return nil, err
	}
	var hideUnder point
	if sketch.PrivacyBits > 0 {
		hideUnder = s.key.point
	}
	return s.group().evaluate(ctx, &sketch.Parts[0], blocks, hideUnder, run)
}

// copier is the he.Copier of ciphertexts. Their points never change, but
// UnmarshalBinary gives a Ciphertext others.
type copier struct{}

func (copier) Copy(spare, c *Ciphertext) (*Ciphertext, error) {
	if c == nil {
		return nil, nil // a server that wraps ours may give nil a meaning
	}
	if spare == nil {
		spare = new(Ciphertext)
	}
	*spare = *c
	return spare, nil
}

// NewClient returns the client that decompresses digests under key.
func NewClient(key *SecretKey) (he.Client, error) {
	if err := key.valid(); err != nil {
		return nil, err
	}
	return &client{key.public.scheme, key.public.id, key.opener}, nil
}

type client struct {
	*Scheme
	id     he.KeyID
	opener opener
}

func (c *client) KeyID() he.KeyID { return c.id }

func (c *client) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	count, err := c.checkSizes(sketch, final)
	if err != nil {
		return nil, err
	}
	exponents, err := c.opener.exponents(count, final, sketch.FailureBits)
	if err != nil {
		return nil, err
	}
	return &he.Sums{Exponents: exponents}, nil
}

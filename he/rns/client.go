package rns

import (
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/internal/secret"
)

// A Client holds a secret key, as an he.Client, and has all the methods of its
// Scheme. It is safe for concurrent use.
type Client struct {
	scheme *Scheme
	secret secret.Box[*lattice.Secret]
}

// NewClient returns the client for a secret key, given by prime and then by
// position. The first prime is enough, and each further one checks its root. The
// key is all that a client must keep: the secret of the digests' ring is derived
// from it.
//
// It measures the key, whatever the parameters declare. One that is sparse or
// plainly not random is ErrInsecure. One that is wider than declared, such as a
// dealer's sum of shares, is accepted up to a deviation of 32.
func NewClient(scheme *Scheme, key [][]uint64, form SecretForm) (*Client, error) {
	if scheme.Parties() > 1 {
		return nil, fmt.Errorf("%w: the scheme's key is shared by %d parties: use NewParty", he.ErrParams, scheme.Parties())
	}
	own, err := scheme.newSecret(key, form)
	if err != nil {
		return nil, err
	}
	return &Client{scheme, secret.Hide(own)}, nil
}

func (c *Client) valid() error {
	if c == nil || c.scheme == nil {
		return fmt.Errorf("%w: no client: make one with NewClient", he.ErrParams)
	}
	return nil
}

// Scheme returns the scheme that it was made for.
func (c *Client) Scheme() *Scheme {
	if c == nil {
		return nil
	}
	return c.scheme
}

// Info implements he.Scheme.
func (c *Client) Info() he.Info { return c.Scheme().Info() }

// Schedule implements he.Scheme.
func (c *Client) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	return c.Scheme().Schedule(sketch)
}

// Merge implements he.Scheme.
func (c *Client) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	return c.Scheme().Merge(sketch, partials)
}

// Finish implements he.Scheme.
func (c *Client) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	return c.Scheme().Finish(sketch, partial)
}

// KeyID implements he.Client.
func (c *Client) KeyID() he.KeyID {
	if c.valid() != nil {
		return he.KeyID{}
	}
	return c.secret.Get().ID()
}

// Decrypt implements he.Client.
func (c *Client) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return c.secret.Get().Decrypt(sketch, final)
}

// NewEvaluationKeys makes the keys that a server needs for the given plans, or if
// none is given, for any plan that is not private. Those for a private plan are
// several times as large, and serve every plan.
func (c *Client) NewEvaluationKeys(plans ...Plan) (*EvaluationKeys, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	needs, err := c.scheme.keysFor(plans)
	if err != nil {
		return nil, err
	}
	return &EvaluationKeys{c.scheme.info.Encoding, c.secret.Get().GenerateKeys(needs), lattice.KeysVersion}, nil
}

// NoiseBudget measures how many bits of noise budget ct has left, in the units of
// compress.Params.NoiseBudget: log2 of Q/2p over four times the noise's root mean
// square or, for a record, over its largest coefficient if that is more. Less than
// one bit is −1, which NewPlan refuses, where 0 would mean that none was declared.
// It is for sizing a circuit in advance, and is not constant-time.
func (c *Client) NoiseBudget(ct *Ciphertext) (int, error) {
	if err := c.valid(); err != nil {
		return 0, err
	}
	if err := c.scheme.checkInput(ct); err != nil {
		return 0, err
	}
	if _, budget := c.secret.Get().Inspect(ct.forEngine()); budget > 0 {
		return budget, nil
	}
	return -1, nil
}

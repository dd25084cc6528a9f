package bfv

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
)

// A Client holds a secret key, as an he.Client, and has all the methods of its
// Scheme. It is safe for concurrent use.
type Client struct {
	scheme *Scheme
	inner  *rns.Client
}

// NewClient returns the client for a secret key. The key is all that a client
// must keep: the secret of the digests' ring is derived from it.
//
// It measures the key, whatever the parameters declare. One that is sparse or
// plainly not random is ErrInsecure. One that is wider than declared, such as a
// dealer's sum of shares, is accepted up to a deviation of 32.
func NewClient(scheme *Scheme, key *rlwe.SecretKey) (*Client, error) {
	inner, err := scheme.shared().NewClient(secretKeyOf(key))
	if err != nil {
		return nil, err
	}
	return &Client{scheme, inner}, nil
}

// core is nil, which package rns refuses, if c is nil or zero.
func (c *Client) core() *rns.Client {
	if c == nil {
		return nil
	}
	return c.inner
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
func (c *Client) KeyID() he.KeyID { return c.core().KeyID() }

// Decrypt implements he.Client.
func (c *Client) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	return c.core().Decrypt(sketch, final)
}

// NewEvaluationKeys makes the keys that a server needs for the given plans, or if
// none is given, for any plan that is not private. Those for a private plan are
// several times as large, and serve every plan.
func (c *Client) NewEvaluationKeys(plans ...Plan) (*EvaluationKeys, error) {
	keys, err := c.core().NewEvaluationKeys(corePlans(plans)...)
	return (*EvaluationKeys)(keys), err
}

// NoiseBudget measures how many bits of noise budget ct has left, in the units of
// compress.Params.NoiseBudget: log2 of Q/2p over four times the noise's root mean
// square or, for a record, over its largest coefficient if that is more. Less than
// one bit is −1, which NewPlan refuses, where 0 would mean that none was declared.
// It is for sizing a circuit in advance, and is not constant-time.
func (c *Client) NoiseBudget(ct *rlwe.Ciphertext) (int, error) {
	residues, err := c.Scheme().shared().Residues(ciphertextOf(ct))
	if err != nil {
		return 0, err
	}
	return c.core().NoiseBudget(residues)
}

package bfv

import (
	"fmt"
	"math"
	"math/big"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
)

// A Client holds a secret key, as an he.Client, and has all the methods of its
// Scheme. It is safe for concurrent use.
type Client struct {
	scheme *Scheme
	key    *rlwe.SecretKey
	secret *lattice.Secret
}

// NewClient returns the client for a secret key. The key is all that a client
// must keep: the secret of the digests' ring is derived from it.
func NewClient(scheme *Scheme, key *rlwe.SecretKey) (*Client, error) {
	if err := scheme.valid(); err != nil {
		return nil, err
	}
	if key == nil {
		return nil, fmt.Errorf("%w: no secret key", he.ErrParams)
	}
	if err := scheme.checkKeyShape(key.Value.Q, key.Value.P); err != nil {
		return nil, fmt.Errorf("secret key: %w", err)
	}
	r := scheme.params.RingQ().AtLevel(0)
	residues, q := r.NewPoly(), r.SubRings[0].Modulus
	r.IMForm(key.Value.Q, residues)
	r.INTT(residues, residues)
	coefficients := make([]int64, r.N())
	for i, v := range residues.Coeffs[0] {
		c := int64(v) - int64(q)&(int64(q/2-v)>>63)
		if coefficients[i] = c; c != int64(int16(c)) {
			return nil, fmt.Errorf("%w: the secret key is not small modulo these primes, so it belongs to other parameters", he.ErrMismatch)
		}
	}
	return &Client{scheme, key.CopyNew(), scheme.engine.NewSecret(coefficients)}, nil
}

func (c *Client) valid() error {
	if c == nil || c.secret == nil {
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
	return c.secret.ID()
}

// Decrypt implements he.Client.
func (c *Client) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return c.secret.Decrypt(sketch, final)
}

// NewEvaluationKeys makes the keys that a server needs for the given plans, or
// for any plan if none is given.
func (c *Client) NewEvaluationKeys(plans ...Plan) (*EvaluationKeys, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	rotations := len(plans) == 0
	for _, plan := range plans {
		needs, err := c.scheme.Needs(plan)
		if err != nil {
			return nil, err
		}
		rotations = rotations || needs.RotationKeys
	}
	return &EvaluationKeys{c.scheme.info.Encoding, c.secret.GenerateKeys(rotations)}, nil
}

// NoiseBudget measures how many bits of noise budget ct has left, in the units of
// compress.Params.NoiseBudget: log2 of Q/2p over four standard deviations of the
// noise. It is for sizing a circuit in advance, and is not constant-time.
func (c *Client) NoiseBudget(ct *rlwe.Ciphertext) (int, error) {
	if err := c.valid(); err != nil {
		return 0, err
	}
	if err := c.scheme.checkInput(ct); err != nil {
		return 0, err
	}
	r, p := c.scheme.params.RingQ().AtLevel(ct.Level()), c.scheme.params.PlaintextModulus()
	phase := rlwe.NewDecryptor(c.scheme.params, c.key).DecryptNew(ct)
	if phase.IsNTT {
		r.INTT(phase.Value, phase.Value)
	}
	r.MulScalar(phase.Value, p, phase.Value) // m + p·e
	scaled, squares := make([]*big.Int, r.N()), new(big.Int)
	for i := range scaled {
		scaled[i] = new(big.Int)
	}
	r.PolyToBigintCentered(phase.Value, 1, scaled)
	for _, v := range scaled {
		squares.Add(squares, v.Mul(v, v))
	}
	mantissa := new(big.Float)
	exponent := new(big.Float).SetInt(squares).MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	deviation := (math.Log2(fraction)+float64(exponent-c.scheme.params.LogN()))/2 - math.Log2(float64(p))
	return max(0, c.scheme.engine.Budget(ct.Level(), max(0, deviation))), nil
}

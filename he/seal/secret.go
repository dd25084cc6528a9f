package seal

import (
	"fmt"
	"io"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
)

// NewClient reads a saved SecretKey, and returns its client.
func NewClient(scheme *rns.Scheme, secretKey io.Reader) (*rns.Client, error) {
	c, err := newContext(scheme)
	if err != nil {
		return nil, err
	}
	var key [][]uint64
	if err := readRequired(secretKey, func(o *object) { key = o.secretKey(c) }); err != nil {
		return nil, fmt.Errorf("SEAL secret key: %w", err)
	}
	return rns.NewClient(scheme, key[:len(c.Primes)], rns.NTT)
}

func (o *object) secretKey(c *context) [][]uint64 {
	if o.parmsID() != c.id(c.keyPrimes) {
		o.failf(he.ErrMismatch, "its parms_id is of other parameters, or it is no key")
	}
	length := uint64(len(c.keyPrimes)) << c.LogN
	if o.number() != length {
		o.failf(he.ErrCorrupt, "it is another kind of key, such as the public one")
	}
	if o.number(); o.array() != length { // after its scale
		o.failf(he.ErrCorrupt, "it does not have %d residues", length)
	}
	return o.poly(c.keyPrimes, 1<<c.LogN)
}

package elgamal

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
)

// NewParty returns the party of some index, from 0, that holds one part of the key
// whole. compress.Params.Share takes it.
//
// Shares decrypt whatever their digest holds, and a party cannot tell whether the
// server has put other ciphertexts there.
func NewParty(whole *PublicKey, index int, part *SecretKey) (he.Party, error) {
	if err := part.valid(); err != nil {
		return nil, err
	}
	return newParty(whole, index, part.public, keyPart{scalar: part.scalar})
}

// NewDeviceParty is [NewParty] for a part that stays in a device, such as a hardware
// module, and whose public key is part. For a device that holds the whole key, the
// index is 0, and the receiver's key is [SumKeys] of that one.
//
// multiply returns an encoded point times the secret scalar. The point is of prime
// order, and on a NIST curve it is uncompressed. There the product may be in either
// form, or be the x coordinate alone, as from ECDH, which takes two calls for each
// sum instead of one. A party makes one call at a time.
func NewDeviceParty(whole *PublicKey, index int, part *PublicKey, multiply func(point []byte) ([]byte, error)) (he.Party, error) {
	if multiply == nil {
		return nil, fmt.Errorf("%w: no function to multiply by the key", he.ErrParams)
	}
	var mu sync.Mutex
	return newParty(whole, index, part, keyPart{device: func(point []byte) ([]byte, error) {
		mu.Lock()
		defer mu.Unlock()
		product, err := multiply(point)
		return bytes.Clone(product), err
	}})
}

// A keyPart is a scalar, or else a device that multiplies by one.
type keyPart struct {
	public point
	scalar secret.Box[scalar]
	device func(point []byte) ([]byte, error)
}

type party struct {
	*Scheme
	id    he.KeyID
	index int
	part  keyPart
}

func newParty(whole *PublicKey, index int, public *PublicKey, part keyPart) (he.Party, error) {
	if err := whole.valid(); err != nil {
		return nil, err
	}
	if err := public.validAsPartOf(whole); err != nil {
		return nil, err
	}
	if index < 0 || index >= mostParties {
		return nil, fmt.Errorf("%w: the party's index is %d, outside 0 to %d", he.ErrParams, index, mostParties-1)
	}
	part.public = public.point
	return &party{whole.scheme, whole.id, index, part}, nil
}

func (p *party) KeyID() he.KeyID { return p.id }

func (p *party) Index() int { return p.index }

func (p *party) DecryptionShare(sketch *he.Sketch, final []byte) ([]byte, error) {
	count, err := p.checkSizes(sketch, final)
	if err != nil {
		return nil, err
	}
	share, err := p.group().share(p.part, count, final)
	if err != nil {
		return nil, fmt.Errorf("party %d: %w", p.index, err)
	}
	return share, nil
}

func (g *groupOf[P]) share(part keyPart, count int, sums []byte) ([]byte, error) {
	pairs := make([][2]P, count)
	if err := g.decodeSums(pairs, sums, 0); err != nil {
		return nil, err
	}
	public, size := coordinatesOf[P](part.public), g.pointSize()
	multiply := func(p *P) error { g.mul(p, part.scalar.Get(), p); return nil }
	if part.device != nil {
		d := device[P]{g, part.device, public}
		if err := d.check(); err != nil {
			return nil, err
		}
		multiply = d.multiply
	}
	share := make([]byte, (1+count)*size)
	g.encode(share[:size], public)
	for i := range pairs {
		p := &pairs[i][0]
		g.dropTorsion(p, p) // torsion times the key would show the key modulo 8
		if err := multiply(p); err != nil {
			return nil, err
		}
		g.encode(share[(1+i)*size:][:size], p)
	}
	return share, nil
}

// A device multiplies by the secret scalar behind public.
type device[P any] struct {
	*groupOf[P]
	call   func(point []byte) ([]byte, error)
	public *P
}

var errOtherDeviceKey = fmt.Errorf("%w: the device does not multiply by the secret of the party's public key", he.ErrWrongKey)

func (d device[P]) check() error {
	p := d.generator()
	if err := d.multiply(&p); err != nil || d.equal(&p, d.public) {
		return err
	}
	return errOtherDeviceKey
}

// multiply replaces p by its product. Given only x, it settles the sign by the
// product of p + G, which is that of p plus the public key.
func (d device[P]) multiply(p *P) error {
	shifted := d.generator()
	d.add(&shifted, &shifted, p)
	signed, err := d.ask(p)
	if err != nil || signed {
		return err
	}
	if _, err := d.ask(&shifted); err != nil {
		return err
	}
	for range 2 {
		var sum P
		if d.add(&sum, p, d.public); d.equal(&sum, &shifted) || d.equal(&sum, new(d.negative(&shifted))) {
			return nil
		}
		*p = d.negative(p)
	}
	return errOtherDeviceKey
}

// ask replaces p by its product, or if that is not signed, perhaps by the negative.
func (d device[P]) ask(p *P) (signed bool, _ error) {
	if d.equal(p, new(d.identity())) { // devices refuse it
		return true, nil
	}
	encoded := make([]byte, max(d.pointSize(), d.uncompressedSize()))
	d.encode(encoded, p)
	product, err := d.call(encoded)
	if err != nil {
		return false, fmt.Errorf("the device: %w", err)
	}
	length := len(product)
	if signed = d.uncompressedSize() == 0 || length != d.pointSize()-1; !signed {
		product = slices.Insert(product, 0, evenPrefix)
	}
	if len(product) != d.pointSize() && len(product) != len(encoded) {
		err = errors.New("has the wrong length")
	} else {
		err = d.decode(p, product)
	}
	if err != nil {
		return false, fmt.Errorf("%w: the device's product, of %d bytes, %w", he.ErrCorrupt, length, err)
	}
	return signed, nil
}

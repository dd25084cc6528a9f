package lattice

import (
	"cmp"
	"sync"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/kernel"
	"github.com/winnow/winnow/internal/wire"
)

// A switchKey is RLWE samples by term, then half (b before a), then limb. They
// are kept times 2^kernel.DotShift.
type switchKey struct {
	polys
	limbs int
	terms []int // where each term starts
}

// multiply completes d, whose Y holds the digits of the first terms, with the
// key in one of its limbs, and runs it.
func (k *switchKey) multiply(l limb, keyLimb int, d kernel.Dot) {
	k.multiplyPoints(l, keyLimb, span{0, k.n}, d)
}

func (k *switchKey) multiplyPoints(l limb, keyLimb int, points span, d kernel.Dot) {
	d.X, d.XAt, d.XPair = k.from(keyLimb).data[points.first:], k.terms[:len(d.YAt)], k.limbs*k.pitch
	d.Out, d.Y, d.Len = d.Out[points.first:], d.Y[points.first:], points.len()
	l.Dot(&d)
}

// An automorphismKey applies X → X^g and switches the secret back.
type automorphismKey struct {
	switchKey
	permutation *kernel.Permutation
}

// Keys are evaluation keys, ready for use. They are safe for concurrent use.
type Keys struct {
	ID he.KeyID

	spread spread
	// The digits of the tree's keys, and of the ring's.
	decomposer, switching *decomposer
	ring                  switchKey         // from each residue class of the user's secret in turn
	packing               []automorphismKey // by level of the tree
	shifts                polys             // the monomial of each level, by limb
	overX                 polys             // 1/X, by limb
	zero                  switchKey         // in a roomy ring: a public key for the outputs
	// These are nil if the key was left out, and expand it when first called.
	rotation func() []automorphismKey // as rotationElements
	sharing  func() *sharingKey
	private  func() *Keys // those of the roomy ring
}

// The rotation keys.
const (
	stepKey = iota
	flipKey
)

func (e *Engine) rotationElements() []int { return []int{stepKey: 5, flipKey: 2*e.n - 1} }

// rotationBasis returns working primes, and then the special one.
func (e *Engine) rotationBasis(limbs int) []limb {
	return append(ownBasis(firstWorkingPrime, limbs, e.LogN), ownBasis(specialPrime, 1, e.LogN)...)
}

// packingElement fixes the coefficients of two nodes on a level of the tree,
// and negates those midway between them.
func packingElement(level int) int { return 1 + 2<<level }

// expand returns the samples by term, then the bodies and the mask, padded to an
// even number, then limb. They are times 2^kernel.DotShift.
func (s storedSamples) expand(masks maskStream) switchKey {
	each, r := (s.bodies+2)&^1, wire.NewReader("evaluation keys", s.data)
	key := switchKey{polys: newPolys(s.terms*each*len(s.basis), s.n), limbs: len(s.basis)}
	key.terms = key.offsets(s.terms, each*len(s.basis))
	for term := range s.terms {
		for i, l := range s.basis {
			for k := range s.bodies + 1 {
				p := key.at((term*each+k)*len(s.basis) + i)
				if k < s.bodies {
					r.Packed(p, primeBits)
				} else {
					masks(p, l.Q)
				}
				l.MulScalar(p, p, l.undoShift(1))
			}
		}
	}
	return key
}

// OpenKeys reads what GenerateKeys wrote, or the sum of all parties' key shares.
// It may be untrusted, and must not change afterwards.
func (e *Engine) OpenKeys(data []byte, version byte) (*Keys, error) {
	if e.Parties > 1 {
		roster, stored, err := e.readSharedKeys(data, version)
		if err = cmp.Or(err, roster.complete()); err != nil {
			return nil, err
		}
		return e.expandKeys(stored), nil
	}
	r := wire.NewReader("evaluation keys", data)
	var private *storedKeys
	stored := e.readKeys(r, version)
	if version > 1 && r.Bool("the privacy flag") {
		private = e.private.readKeys(r, version)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	k := e.expandKeys(stored)
	if private != nil {
		k.private = sync.OnceValue(func() *Keys { return e.private.expandKeys(private) })
	}
	return k, nil
}

func (e *Engine) expandKeys(stored *storedKeys) *Keys {
	ring := e.digest
	k := &Keys{ID: stored.id, spread: stored.spread, decomposer: newDecomposer(ring), switching: newDecomposer(stored.ring)}
	masks, rotationMasks := newMaskStream(stored.seed, packingSet), newMaskStream(stored.seed, rotationSet)
	if stored.version == 1 {
		masks = newVersion1Masks(stored.seed)
		rotationMasks = masks
	}
	k.ring, k.shifts = stored.switching.expand(masks), newPolys(ring.logN*ring.limbs, ring.n)
	for level, samples := range stored.packing {
		k.packing = append(k.packing, automorphismKey{samples.expand(masks), automorphism(packingElement(level), ring.n)})
		for i, l := range ring.basis() {
			monomial := k.shifts.at(level*ring.limbs + i)
			monomial[ring.n>>(level+1)] = 1
			l.ntt.Forward(monomial, monomial)
		}
	}
	inverse := make([]int64, ring.n)
	inverse[ring.n-1] = -1
	k.overX = transformSigned(ring.basis(), inverse)

	if stored.rotation {
		k.rotation = sync.OnceValue(func() (keys []automorphismKey) {
			for i, g := range e.rotationElements() {
				keys = append(keys, automorphismKey{stored.rotations[i].expand(rotationMasks), automorphism(g, e.n)})
			}
			return keys
		})
	}
	if stored.sharing {
		k.sharing = sync.OnceValue(func() *sharingKey {
			digits, outputs := ring.sharing()
			return &sharingKey{newDecomposer(digits), outputs, stored.shares[0].expand(newMaskStream(stored.seed, sharingSet))}
		})
	}
	if ring.roomy {
		k.zero = stored.zeros[0].expand(newMaskStream(stored.seed, zeroSet))
	}
	return k
}

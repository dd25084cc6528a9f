package lattice

import (
	"slices"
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
	// These are nil if the key was left out, and expand it when first called.
	rotation func() []automorphismKey // as rotationElements
	sharing  func() *sharingKey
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

// readResidues fills dst with residues modulo l.
func readResidues(r *wire.Reader, dst []uint64, l limb) {
	if r.Packed(dst, primeBits); r.Err() == nil && slices.Max(dst) >= l.Q {
		r.Failf("a residue is not below its prime")
	}
}

// KeysVersion is the format that GenerateKeys writes. Version 1 has no spread and
// no sharing key.
const KeysVersion = 3

// storedSamples are RLWE samples that have been checked, and not yet expanded.
// Each has some bodies, for one mask.
type storedSamples struct {
	data             []byte
	basis            []limb
	n, terms, bodies int
}

func readSamples(r *wire.Reader, basis []limb, n, terms, bodies int) storedSamples {
	size := wire.PackedSize(n, primeBits)
	if r.Len() < terms*bodies*len(basis)*size {
		r.Failf("a key is cut short")
	}
	s := storedSamples{r.Bytes(terms * bodies * len(basis) * size), basis, n, terms, bodies}
	for i := 0; i*size < len(s.data); i++ {
		if !wire.AllBelow(s.data[i*size:][:size], primeBits, basis[i/bodies%len(basis)].Q) {
			r.Failf("a residue is not below its prime")
		}
	}
	return s
}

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

// OpenKeys reads what GenerateKeys wrote, which may be untrusted and must not
// change afterwards.
func (e *Engine) OpenKeys(data []byte, version byte) (*Keys, error) {
	r, ring := wire.NewReader("evaluation keys", data), e.digest
	k := &Keys{decomposer: newDecomposer(ring), spread: spreadOf(e.SecretVariance)}
	var seed [maskSeedSize]byte
	r.Fill(k.ID[:])
	r.Fill(seed[:])
	hasRotation, hasSharing := r.Bool("the rotation flag") && e.rotationLimbs > 0, false
	masks := newVersion1Masks(seed)
	rotationMasks := masks
	if k.switching = k.decomposer; version > 1 {
		k.spread, hasSharing = spread(r.Int("the secret's spread", 0, maxSpread)), r.Bool("the sharing flag")
		k.switching = newDecomposer(ring.forSpread(k.spread))
		masks, rotationMasks = newMaskStream(seed, packingSet), newMaskStream(seed, rotationSet)
	}

	switching := readSamples(r, ring.basis(), ring.n, e.n/ring.n*k.switching.terms(), 1)
	var packing []storedSamples
	for range ring.logN {
		packing = append(packing, readSamples(r, ring.basis(), ring.n, ring.terms(), 1))
	}
	if hasRotation {
		var stored []storedSamples
		for range e.rotationElements() {
			stored = append(stored, readSamples(r, e.rotationBasis(e.rotationLimbs), e.n, e.rotationLimbs, 1))
		}
		k.rotation = sync.OnceValue(func() (keys []automorphismKey) {
			for i, g := range e.rotationElements() {
				keys = append(keys, automorphismKey{stored[i].expand(rotationMasks), automorphism(g, e.n)})
			}
			return keys
		})
	}
	if hasSharing {
		digits, outputs := ring.sharing()
		stored := readSamples(r, ring.basis(), ring.n, outputs*digits.terms(), outputs)
		k.sharing = sync.OnceValue(func() *sharingKey {
			return &sharingKey{newDecomposer(digits), outputs, stored.expand(newMaskStream(seed, sharingSet))}
		})
	}
	if err := r.Close(); err != nil {
		return nil, err
	}

	k.ring, k.shifts = switching.expand(masks), newPolys(ring.logN*ring.limbs, ring.n)
	for level, stored := range packing {
		k.packing = append(k.packing, automorphismKey{stored.expand(masks), automorphism(packingElement(level), ring.n)})
		for i, l := range ring.basis() {
			monomial := k.shifts.at(level*ring.limbs + i)
			monomial[ring.n>>(level+1)] = 1
			l.ntt.Forward(monomial, monomial)
		}
	}
	inverse := make([]int64, ring.n)
	inverse[ring.n-1] = -1
	k.overX = transformSigned(ring.basis(), inverse)
	return k, nil
}

package lattice

import (
	"crypto/sha3"
	"encoding/binary"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/kernel"
	"github.com/winnow/winnow/internal/wire"
)

const maskSeedSize = 32

// A maskStream expands a seed to the uniform halves of the keys.
type maskStream struct {
	shake  *sha3.SHAKE
	buffer [4096]byte
	rest   []byte
}

func newMaskStream(seed []byte) *maskStream {
	m := &maskStream{shake: sha3.NewSHAKE128()}
	_, _ = m.shake.Write(append([]byte("winnow bfv key masks"), seed...)) // a hash takes every write
	return m
}

func (m *maskStream) fill(dst []uint64, q uint64) {
	for i := 0; i < len(dst); m.rest = m.rest[8:] {
		if len(m.rest) == 0 {
			m.rest = m.buffer[:]
			squeeze(m.shake, m.rest)
		}
		if dst[i] = binary.LittleEndian.Uint64(m.rest) & (1<<primeBits - 1); dst[i] < q {
			i++
		}
	}
}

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
	d.X, d.XAt, d.XPair, d.Len = k.from(keyLimb).data, k.terms[:len(d.YAt)], k.limbs*k.pitch, k.n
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
	rotation              []automorphismKey // as rotationElements, or nil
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

// KeysVersion is the format that GenerateKeys writes. Version 1 has no spread.
const KeysVersion = 3

// OpenKeys expands what GenerateKeys wrote, which may be untrusted.
func (e *Engine) OpenKeys(data []byte, version byte) (*Keys, error) {
	r, ring := wire.NewReader("evaluation keys", data), e.digest
	k := &Keys{decomposer: newDecomposer(ring), shifts: newPolys(ring.logN*ring.limbs, ring.n)}
	r.Fill(k.ID[:])
	masks, rotations := newMaskStream(r.Bytes(maskSeedSize)), r.Bool("the rotation flag")
	k.spread, k.switching = spreadOf(e.SecretVariance), k.decomposer
	if version > 1 {
		k.spread = spread(r.Int("the secret's spread", 0, maxSpread))
		k.switching = newDecomposer(ring.forSpread(k.spread))
	}
	read := func(basis []limb, n, terms int) switchKey {
		if r.Len() < terms*len(basis)*wire.PackedSize(n, primeBits) {
			r.Failf("a key is cut short")
			return switchKey{}
		}
		key := switchKey{polys: newPolys(terms*2*len(basis), n), limbs: len(basis)}
		key.terms = key.offsets(terms, 2*len(basis))
		for term := range terms {
			for i, l := range basis {
				b, a := key.at(2*term*len(basis)+i), key.at((2*term+1)*len(basis)+i)
				if readResidues(r, b, l); r.Err() != nil {
					return switchKey{}
				}
				masks.fill(a, l.Q)
				l.MulScalar(b, b, l.undoShift(1))
				l.MulScalar(a, a, l.undoShift(1))
			}
		}
		return key
	}

	k.ring = read(ring.basis(), ring.n, e.n/ring.n*k.switching.terms())
	for level := range ring.logN {
		k.packing = append(k.packing, automorphismKey{read(ring.basis(), ring.n, ring.terms()), automorphism(packingElement(level), ring.n)})
		for i, l := range ring.basis() {
			monomial := k.shifts.at(level*ring.limbs + i)
			monomial[ring.n>>(level+1)] = 1
			l.ntt.Forward(monomial, monomial)
		}
	}
	if rotations && e.rotationLimbs > 0 {
		for _, g := range e.rotationElements() {
			k.rotation = append(k.rotation, automorphismKey{read(e.rotationBasis(e.rotationLimbs), e.n, e.rotationLimbs), automorphism(g, e.n)})
		}
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return k, nil
}

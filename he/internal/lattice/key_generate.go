package lattice

import (
	"crypto/rand"
	"encoding/binary"
	"math/bits"

	"github.com/winnow/winnow/internal/wire"
)

// A key's errors are the difference of two counts of this many coin flips: a
// standard deviation of 3.24, drawn without a branch or a table.
const keyErrorFlips = 21

func sampleErrors(n int) []int64 {
	const mask = 1<<keyErrorFlips - 1
	random, errors := make([]byte, 8*n), make([]int64, n)
	rand.Read(random)
	for i := range errors {
		flips := binary.LittleEndian.Uint64(random[8*i:])
		errors[i] = int64(bits.OnesCount64(flips&mask) - bits.OnesCount64(flips>>32&mask))
	}
	return errors
}

// A keyWriter appends RLWE samples (b, a), of which only b is stored.
type keyWriter struct {
	masks *maskStream
	out   []byte
}

// sample appends b = e − a·secret, plus scale·message in one limb.
func (w *keyWriter) sample(basis []limb, secret, message polys, inLimb int, scale uint64) {
	b, a := transformSigned(basis, sampleErrors(secret.n)), make([]uint64, secret.n)
	for i, l := range basis {
		w.masks.fill(a, l.Q)
		l.MulVec(a, a, secret.at(i))
		l.Sub(b.at(i), b.at(i), a)
		if i == inLimb {
			l.MulScalar(a, message.at(i), scale)
			l.Add(b.at(i), b.at(i), a)
		}
		w.out = wire.AppendPacked(w.out, b.at(i), primeBits)
	}
}

// digestKey appends the key that switches from a secret to the digest's.
func (w *keyWriter) digestKey(r digestRing, from, to polys) {
	for i := range r.limbs {
		for digit := range r.digits {
			w.sample(r.basis(), to, from, i, 1<<r.shift(digit))
		}
	}
}

func permuted(p polys, limbs, g int) polys {
	out, permutation := newPolys(limbs, p.n), automorphism(g, p.n)
	for i := range limbs {
		permutation.Apply(out.at(i), p.at(i))
	}
	return out
}

// GenerateKeys returns fresh evaluation keys, in the form that OpenKeys reads.
func (s *Secret) GenerateKeys(rotations bool) []byte {
	e, r := s.engine, s.engine.digest
	rotations = rotations && e.rotationLimbs > 0
	seed := make([]byte, maskSeedSize)
	rand.Read(seed)
	w := keyWriter{newMaskStream(seed), wire.AppendBool(append(s.id[:len(s.id):len(s.id)], seed...), rotations)}
	w.out = wire.AppendInt(w.out, int(s.spread))

	classes, class := e.n/r.n, make([]int64, r.n)
	for first := range classes {
		for i := range class {
			class[i] = s.user[first+i*classes]
		}
		w.digestKey(r.forSpread(s.spread), transformSigned(r.basis(), class), s.digest)
	}
	for level := range r.logN {
		w.digestKey(r, permuted(s.digest, r.limbs, packingElement(level)), s.digest)
	}
	if rotations {
		basis := e.rotationBasis(e.rotationLimbs)
		secret := transformSigned(basis, s.user)
		for _, g := range e.rotationElements() {
			rotated := permuted(secret, e.rotationLimbs, g)
			for i, l := range basis[:e.rotationLimbs] {
				w.sample(basis, secret, rotated, i, l.Reduce(ownPrimes[specialPrime]))
			}
		}
	}
	return w.out
}

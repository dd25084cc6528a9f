package lattice

import (
	cryptorand "crypto/rand"
	"math/bits"
	"math/rand/v2"

	"github.com/winnow/winnow/internal/wire"
)

// A key's errors are the difference of two counts of this many coin flips: a
// standard deviation of 3.24, drawn without a branch or a table.
const keyErrorFlips = 21

func sampleErrors(random *rand.ChaCha8, n int) []int64 {
	const mask = 1<<keyErrorFlips - 1
	errors := make([]int64, n)
	for i := range errors {
		flips := random.Uint64()
		errors[i] = int64(bits.OnesCount64(flips&mask) - bits.OnesCount64(flips>>32&mask))
	}
	return errors
}

// A keyWriter appends RLWE samples (b, a), of which only b is stored.
type keyWriter struct {
	masks  maskStream
	random *rand.ChaCha8
	out    []byte
}

// A keyMessage is scale times a polynomial, in one limb of one body.
type keyMessage struct {
	polys
	scale      uint64
	limb, body int
}

// sample appends, for each of secrets, b = e − a·secret + message.
func (w *keyWriter) sample(basis []limb, message keyMessage, secrets ...polys) {
	var bodies []polys
	for range secrets {
		bodies = append(bodies, transformSigned(basis, sampleErrors(w.random, message.n)))
	}
	a, term := make([]uint64, message.n), make([]uint64, message.n)
	for i, l := range basis {
		w.masks(a, l.Q)
		for k, b := range bodies {
			l.MulVec(term, a, secrets[k].at(i))
			l.Sub(b.at(i), b.at(i), term)
			if i == message.limb && k == message.body {
				l.MulScalar(term, message.at(i), message.scale)
				l.Add(b.at(i), b.at(i), term)
			}
			w.out = wire.AppendPacked(w.out, b.at(i), primeBits)
		}
	}
}

// digestKey appends the key that switches from a secret to one of some others.
func (w *keyWriter) digestKey(r digestRing, from polys, which int, to ...polys) {
	for i := range r.limbs {
		for digit := range r.digits {
			w.sample(r.basis(), keyMessage{from, 1 << r.shift(digit), i, which}, to...)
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
func (s *Secret) GenerateKeys(needs Needs) []byte {
	fresh := func(s *Secret, out []byte) []byte {
		header := keyHeader{id: s.id, rotation: needs.RotationKeys, sharing: needs.SharingKey, spread: s.spread}
		cryptorand.Read(header.seed[:])
		return s.appendKeys(out, header, func(byte) *rand.ChaCha8 { return newRandom() })
	}
	out := wire.AppendBool(fresh(s, nil), needs.PrivateKeys)
	if needs.PrivateKeys {
		return fresh(s.private(), out)
	}
	return out
}

// appendKeys takes a source of errors for each set.
func (s *Secret) appendKeys(out []byte, h keyHeader, random func(set byte) *rand.ChaCha8) []byte {
	e, r := s.engine, s.engine.digest
	h.rotation = h.rotation && e.rotationLimbs > 0
	w := keyWriter{out: h.appendTo(out)}
	begin := func(set byte) { w.masks, w.random = newMaskStream(h.seed, uint64(set)), random(set) }

	begin(packingSet)
	classes, class := e.n/r.n, make([]int64, r.n)
	for first := range classes {
		for i := range class {
			class[i] = s.user[first+i*classes]
		}
		w.digestKey(r.forSpread(s.spread), transformSigned(r.basis(), class), 0, s.digest)
	}
	for level := range r.logN {
		w.digestKey(r, permuted(s.digest, r.limbs, packingElement(level)), 0, s.digest)
	}
	if h.rotation {
		begin(rotationSet)
		basis := e.rotationBasis(e.rotationLimbs)
		secret := transformSigned(basis, s.user)
		for _, g := range e.rotationElements() {
			rotated := permuted(secret, e.rotationLimbs, g)
			for i, l := range basis[:e.rotationLimbs] {
				w.sample(basis, keyMessage{rotated, l.Reduce(ownPrimes[specialPrime]), i, 0}, secret)
			}
		}
	}
	if h.sharing {
		begin(sharingSet)
		digits, outputs := r.sharing()
		for output := range outputs {
			w.digestKey(digits, s.digest, output, s.outputs()...)
		}
	}
	if r.roomy {
		begin(zeroSet)
		w.sample(r.basis(), keyMessage{polys: s.digest}, s.outputs()...)
	}
	return w.out
}

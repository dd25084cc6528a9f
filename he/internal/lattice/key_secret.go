package lattice

import (
	"crypto/sha3"
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/winnow/winnow/he"
)

// A Secret is the user's secret and the digest ring's, which is a hash of it:
// the client stores nothing new.
type Secret struct {
	engine *Engine
	user   []int64
	digest polys // in the NTT domain, by limb
	// outputs are the secrets of the outputs that share a mask.
	outputs func() []polys
	// private is the same secret in the ring of private digests.
	private func() *Secret
	id      he.KeyID
	spread  spread
}

// NewSecret takes the coefficients of the user's secret, each of 16 bits. It
// refuses a secret that is too wide for the noise bound.
func (e *Engine) NewSecret(coefficients []int64) (*Secret, error) {
	s := &Secret{engine: e, user: coefficients, spread: measureSpread(coefficients)}
	if s.spread > maxSpread {
		return nil, fmt.Errorf("%w: the secret key is wider than a Gaussian of deviation 32, or far from random, and no noise bound holds for it", he.ErrParams)
	}
	squeeze(s.hash("winnow bfv key id"), s.id[:])
	if e.private != nil {
		own := *s
		own.engine = e.private
		s.private = sync.OnceValue(own.derived)
	}
	return s.derived(), nil
}

func (s *Secret) hash(label string, context ...byte) *sha3.SHAKE {
	input := append([]byte(label), context...)
	for _, c := range s.user {
		input = binary.LittleEndian.AppendUint16(input, uint16(c))
	}
	h := sha3.NewSHAKE256()
	_, _ = h.Write(input) // a hash takes every write
	return h
}

// derived fills in the secrets of the engine's digest ring.
func (s *Secret) derived() *Secret {
	r := s.engine.digest
	s.digest = s.ternaries("winnow bfv digest secret", 1)[0]
	s.outputs = sync.OnceValue(func() []polys {
		_, count := r.sharing()
		outputs := s.ternaries("winnow bfv output secrets", count)
		if r.roomy { // where one output then needs no sharing key
			outputs[0] = s.digest
		}
		return outputs
	})
	return s
}

func (s *Secret) ternaries(label string, count int) (secrets []polys) {
	r := s.engine.digest
	stream, coefficients := s.hash(label, byte(r.logN), byte(r.limbs)), make([]int64, 0, r.n)
	for b := make([]byte, 1); len(secrets) < count; {
		if squeeze(stream, b); b[0] < 255 {
			coefficients = append(coefficients, int64(b[0]%3)-1)
		}
		if len(coefficients) == r.n {
			secrets, coefficients = append(secrets, transformSigned(r.basis(), coefficients)), coefficients[:0]
		}
	}
	return secrets
}

// ID returns the secret's public fingerprint.
func (s *Secret) ID() he.KeyID { return s.id }

func squeeze(stream *sha3.SHAKE, dst []byte) {
	_, _ = stream.Read(dst) // SHAKE never ends
}

// transformSigned returns the NTT of small coefficients in each limb of basis.
func transformSigned(basis []limb, coefficients []int64) polys {
	out := newPolys(len(basis), len(coefficients))
	for i, l := range basis {
		for j, c := range coefficients {
			out.at(i)[j] = uint64(c) + l.Q&uint64(c>>63)
		}
		l.ntt.Forward(out.at(i), out.at(i))
	}
	return out
}

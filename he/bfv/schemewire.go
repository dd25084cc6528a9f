package bfv

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/internal/wire"
)

var schemeFormat = wire.Format{Name: "BFV scheme", Magic: "WNBS", Version: 1}

// The kinds of distribution on the wire.
const (
	ternaryByDensity = iota
	ternaryByWeight
	gaussian
)

func (s *Scheme) encode() []byte {
	body := wire.AppendInt(nil, int(s.packing), s.params.LogN())
	body = binary.AppendUvarint(body, s.params.PlaintextModulus())
	for _, primes := range [][]uint64{s.params.Q(), s.params.P()} {
		body = wire.AppendInt(body, len(primes))
		for _, q := range primes {
			body = binary.AppendUvarint(body, q)
		}
	}
	return schemeFormat.Seal(appendDistribution(appendDistribution(body, s.params.Xs()), s.params.Xe()))
}

func appendDistribution(out []byte, distribution ring.DistributionParameters) []byte {
	switch d := distribution.(type) {
	case ring.DiscreteGaussian:
		return appendFloat(appendFloat(wire.AppendInt(out, gaussian), d.Sigma), d.Bound)
	case ring.Ternary:
		if d.H > 0 {
			return wire.AppendInt(out, ternaryByWeight, d.H)
		}
		return appendFloat(wire.AppendInt(out, ternaryByDensity), d.P)
	}
	return out // lattigo admits no other
}

func appendFloat(out []byte, v float64) []byte { return binary.AppendUvarint(out, math.Float64bits(v)) }

func readDistribution(r *wire.Reader, logN int) ring.DistributionParameters {
	// The ranges keep lattigo's samplers from looping for ever.
	float := func(what string, low, high float64) float64 {
		v := math.Float64frombits(r.Uint())
		if !(v >= low && v <= high) {
			r.Failf("%s is %g, outside %g to %g", what, v, low, high)
		}
		return v
	}
	switch r.Int("the kind of a distribution", ternaryByDensity, gaussian) {
	case ternaryByDensity:
		return ring.Ternary{P: float("a density", 1.0/(1<<lattice.MaxLogN), 1)}
	case ternaryByWeight:
		return ring.Ternary{H: r.Int("a Hamming weight", 1, 1<<logN)}
	}
	sigma := float("a standard deviation", 0x1p-10, 0x1p40)
	return ring.DiscreteGaussian{Sigma: sigma, Bound: float("a bound", sigma, 0x1p50)}
}

// MarshalBinary encodes the parameters and the packing. It gives the same bytes
// as Info's Encoding.
func (s *Scheme) MarshalBinary() ([]byte, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	return bytes.Clone(s.info.Encoding), nil
}

// UnmarshalScheme is NewScheme for encoded parameters, which may be untrusted.
// The packing is the encoded one, whatever options says.
func UnmarshalScheme(data []byte, options Options) (*Scheme, error) {
	r, err := schemeFormat.Open(data)
	if err != nil {
		return nil, err
	}
	options.Packing = Packing(r.Int("the packing", int(EntryPerSlot), int(RecordInCoefficients)))
	literal := bgv.ParametersLiteral{LogN: r.Int("the ring degree", lattice.MinLogN, lattice.MaxLogN), PlaintextModulus: r.Uint()}
	if p := literal.PlaintextModulus; p%16 != 1 || p>>maxPrimeBits != 0 || !isPrime(p) {
		r.Failf("%d is no plaintext modulus", p)
	}
	seen := []uint64{literal.PlaintextModulus}
	readPrimes := func(least int) (primes []uint64) {
		for range r.Int("the number of primes", least, maxPrimes) {
			q := r.Uint()
			if q%(2<<literal.LogN) != 1 || q>>maxPrimeBits != 0 || !isPrime(q) || slices.Contains(seen, q) {
				r.Failf("%d is no prime for this ring, or stands twice", q)
				return nil
			}
			primes, seen = append(primes, q), append(seen, q)
		}
		return primes
	}
	literal.Q, literal.P = readPrimes(1), readPrimes(0)
	literal.Xs, literal.Xe = readDistribution(r, literal.LogN), readDistribution(r, literal.LogN)
	if err := r.Close(); err != nil {
		return nil, err
	}
	params, err := bgv.NewParametersFromLiteral(literal)
	if err != nil {
		r.Failf("lattigo refuses the parameters: %v", err)
		return nil, r.Err()
	}
	return NewScheme(params, options)
}

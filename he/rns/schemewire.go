package rns

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/he/internal/residues"
	"github.com/winnow/winnow/internal/wire"
)

const lattigoName, generalName = "bfv", "rns"

// partiesVersion is for a shared key, and has the number of parties.
const partiesVersion = 3

// The body of generalFormat is that of lattigoFormat, and then the conventions.
var (
	lattigoFormat = wire.Format{Name: "BFV scheme", Magic: "WNBS", Version: partiesVersion, Oldest: 1}
	generalFormat = wire.Format{Name: "RNS scheme", Magic: "WNRS", Version: partiesVersion, Oldest: 1}
)

// The kinds of distribution on the wire.
const (
	ternaryByDensity = iota
	ternaryByWeight
	gaussian
)

// encode returns the scheme's name and encoding.
func (s *Scheme) encode() (name string, encoding []byte) {
	p := &s.params
	body := appendNumbers(wire.AppendInt(nil, int(s.options.Packing), p.LogN), p.PlaintextModulus)
	for _, primes := range [][]uint64{p.Primes, p.SpecialPrimes} {
		body = appendNumbers(wire.AppendInt(body, len(primes)), primes...)
	}
	body = appendDistribution(appendDistribution(body, p.Secret), p.Error)
	version := byte(1)
	if s.Parties() > 1 {
		version, body = partiesVersion, wire.AppendInt(body, s.Parties())
	}
	if p.areLattigos() {
		return lattigoName, lattigoFormat.At(version).Seal(body)
	}
	body = wire.AppendInt(body, int(p.Conventions.Form), p.Conventions.Generator)
	return generalName, generalFormat.At(version).Seal(appendNumbers(appendNumbers(body, p.PlaintextRoot), p.Roots...))
}

func appendNumbers(out []byte, numbers ...uint64) []byte {
	for _, v := range numbers {
		out = binary.AppendUvarint(out, v)
	}
	return out
}

func appendDistribution(out []byte, d Distribution) []byte {
	switch {
	case d.Deviation > 0:
		return appendFloat(appendFloat(wire.AppendInt(out, gaussian), d.Deviation), d.Bound)
	case d.Weight > 0:
		return wire.AppendInt(out, ternaryByWeight, d.Weight)
	}
	return appendFloat(wire.AppendInt(out, ternaryByDensity), d.Density)
}

func appendFloat(out []byte, v float64) []byte { return binary.AppendUvarint(out, math.Float64bits(v)) }

func readDistribution(r *wire.Reader, logN int) Distribution {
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
		return Distribution{Density: float("a density", 1.0/(1<<lattice.MaxLogN), 1)}
	case ternaryByWeight:
		return Distribution{Weight: r.Int("a Hamming weight", 1, 1<<logN)}
	}
	sigma := float("a standard deviation", 0x1p-10, 0x1p40)
	return Distribution{Deviation: sigma, Bound: float("a bound", sigma, 0x1p50)}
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
// The packing and the parties are the encoded ones, whatever options says.
func UnmarshalScheme(data []byte, options Options) (*Scheme, error) {
	format := lattigoFormat
	if bytes.HasPrefix(data, []byte(generalFormat.Magic)) {
		format = generalFormat
	}
	r, err := format.Open(data)
	if err != nil {
		return nil, err
	}
	options.Packing = Packing(r.Int("the packing", int(EntryPerSlot), int(RecordInCoefficients)))
	p := Parameters{Conventions: Lattigo(), LogN: r.Int("the ring degree", lattice.MinLogN, lattice.MaxLogN), PlaintextModulus: r.Uint()}
	p.Primes = readNumbers(r, r.Int("the number of primes", 1, residues.MaxPrimes))
	p.SpecialPrimes = readNumbers(r, r.Int("the number of primes", 0, residues.MaxPrimes))
	p.Secret, p.Error = readDistribution(r, p.LogN), readDistribution(r, p.LogN)
	if options.Parties = 0; r.Version == partiesVersion {
		options.Parties = r.Int("the number of parties", 2, lattice.MaxParties)
	}
	if format == generalFormat {
		p.Conventions = Conventions{Form: Form(r.Int("the form", int(HighBits), int(OverP))), Generator: r.Int("the generator", 3, 2*p.degree())}
		if p.PlaintextRoot, p.Roots = r.Uint(), readNumbers(r, len(p.Primes)); p.PlaintextRoot == 0 {
			r.Failf("the plaintext root is zero")
		}
	} else if r.Err() == nil && p.PlaintextModulus > p.Primes[0] {
		r.Failf("the plaintext modulus is above the first prime")
	}
	if err := p.checkPrimes(); err != nil {
		r.Failf("%v", err)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return NewScheme(p, options)
}

func readNumbers(r *wire.Reader, count int) (numbers []uint64) {
	for range count {
		numbers = append(numbers, r.Uint())
	}
	return numbers
}

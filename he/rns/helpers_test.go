package rns_test

import (
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/winnow/winnow/he/rns"
)

// This file is an encryption library of its own, written from the documentation of
// package rns and sharing no arithmetic with it.

const logN, degree, modulus = 10, 1 << 10, 786433

var (
	primes = []uint64{1152921504606830593, 1125899906826241, 68719403009}
	all    = map[string]rns.Conventions{
		"lattigo": rns.Lattigo(), "SEAL BFV": rns.SEALBFV(), "SEAL BGV": rns.SEALBGV(), "OpenFHE": rns.OpenFHEBFV(),
		"another": {Form: rns.LowBits, Generator: 2*degree - 5, RootRule: rns.LeastGenerator},
	}
)

func describe(c rns.Conventions) rns.Parameters {
	return rns.Parameters{Conventions: c, LogN: logN, PlaintextModulus: modulus, Primes: primes}
}

func mul(a, b, q uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return bits.Rem64(high, low, q)
}

func number(v uint64) *big.Int { return new(big.Int).SetUint64(v) }

func pow(a, e, q uint64) uint64 { return new(big.Int).Exp(number(a), number(e), number(q)).Uint64() }

// fourier returns f at the powers of omega, whose order is its length.
func fourier(f []uint64, omega, q uint64) []uint64 {
	if len(f) == 1 {
		return f
	}
	var halves [2][]uint64
	for i, c := range f {
		halves[i%2] = append(halves[i%2], c)
	}
	even, odd := fourier(halves[0], mul(omega, omega, q), q), fourier(halves[1], mul(omega, omega, q), q)
	values := make([]uint64, len(f))
	for i, point := 0, uint64(1); i < len(f); i, point = i+1, mul(point, omega, q) {
		values[i] = (even[i%len(even)] + mul(point, odd[i%len(odd)], q)) % q
	}
	return values
}

// twisted multiplies term i by first·ratio^i.
func twisted(f []uint64, first, ratio, q uint64) []uint64 {
	out := make([]uint64, len(f))
	for i, c := range f {
		out[i], first = mul(c, first, q), mul(first, ratio, q)
	}
	return out
}

// interpolate returns the polynomial whose value at psi^(2j + 1) is values[j].
func interpolate(values []uint64, psi, q uint64) []uint64 {
	inverse := pow(psi, q-2, q)
	return twisted(fourier(values, mul(inverse, inverse, q), q), pow(degree, q-2, q), inverse, q)
}

func bitReversed(values []uint64) []uint64 {
	out := make([]uint64, degree)
	for i, v := range values {
		out[bits.Reverse16(uint16(i))>>(16-logN)] = v
	}
	return out
}

func ntt(f []uint64, psi, q uint64) []uint64 {
	return bitReversed(fourier(twisted(f, 1, psi, q), mul(psi, psi, q), q))
}

// A library holds a secret key, and Winnow's parties under it.
type library struct {
	rns.Parameters
	random *rand.Rand
	secret [][]uint64 // in NTT form
	scheme *rns.Scheme
	client *rns.Client
	server *rns.Server
}

func newLibrary(c rns.Conventions, packing rns.Packing) *library {
	l := &library{random: rand.New(rand.NewPCG(1, 2))}
	l.scheme = must(rns.NewScheme(describe(c), rns.Options{Packing: packing, AllowInsecure: true}))
	l.Parameters = l.scheme.Parameters()
	ternary := l.uniform(3)
	for i, q := range primes {
		row := slices.Clone(ternary)
		for k := range row {
			row[k] = (row[k] + q - 1) % q
		}
		l.secret = append(l.secret, ntt(row, l.Roots[i], q))
	}
	l.client = must(rns.NewClient(l.scheme, l.secret, rns.NTT))
	l.server = must(rns.NewServer(l.scheme, must(l.client.NewEvaluationKeys())))
	return l
}

func (l *library) uniform(bound uint64) []uint64 {
	values := make([]uint64, degree)
	for i := range values {
		values[i] = l.random.Uint64N(bound)
	}
	return values
}

func (l *library) encode(slots []uint64) []uint64 {
	if l.scheme.Packing() == rns.RecordInCoefficients {
		return slots
	}
	values := make([]uint64, degree)
	for k, exponent := 0, 1; k < degree/2; k, exponent = k+1, exponent*l.Conventions.Generator%(2*degree) {
		values[exponent/2], values[degree-1-exponent/2] = slots[k], slots[degree/2+k]
	}
	return interpolate(values, l.PlaintextRoot, modulus)
}

func (l *library) encrypt(slots []uint64, level int, inNTT bool, scale uint64) *rns.Ciphertext {
	p, product := number(modulus), big.NewInt(1)
	for _, q := range primes[:level+1] {
		product.Mul(product, number(q))
	}
	overP, phases := new(big.Int).ModInverse(p, product), make([]*big.Int, degree)
	for k, c := range l.encode(slots) {
		m, e := number(mul(c, scale, modulus)), big.NewInt(l.random.Int64N(13)-6)
		switch l.Conventions.Form {
		case rns.HighBits:
			m.Quo(m.Mul(m, product), p)
		case rns.LowBits:
			e.Mul(e, p)
		case rns.OverP:
			m.Mul(m, overP)
		}
		phases[k] = m.Add(m, e)
	}
	ct := &rns.Ciphertext{NTT: inNTT, Scale: scale}
	for i, q := range primes[:level+1] {
		c0, c1 := make([]uint64, degree), l.uniform(q)
		for k, phase := range phases {
			c0[k] = new(big.Int).Mod(phase, number(q)).Uint64()
		}
		c0 = ntt(c0, l.Roots[i], q)
		for k := range c0 {
			c0[k] = (c0[k] + q - mul(c1[k], l.secret[i][k], q)) % q
		}
		if !inNTT {
			c0, c1 = interpolate(bitReversed(c0), l.Roots[i], q), interpolate(bitReversed(c1), l.Roots[i], q)
		}
		ct.C0, ct.C1 = append(ct.C0, c0), append(ct.C1, c1)
	}
	return ct
}

// encryptAll varies the level, the domain and the scale from one ciphertext to the next.
func (l *library) encryptAll(values []uint64) (ciphertexts []*rns.Ciphertext) {
	for slots := range slices.Chunk(values, degree) {
		i := len(ciphertexts)
		ciphertexts = append(ciphertexts, l.encrypt(slots, 2-i/2%2, i%2 == 1, 1+uint64(i)*7777))
	}
	return ciphertexts
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err, want error, words string) {
	t.Helper()
	if !errors.Is(err, want) || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want %v with %q", err, want, words)
	}
}

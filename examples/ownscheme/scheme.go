package main

import (
	"crypto/rand"
	"errors"
	"math/big"

	"github.com/winnow/winnow/field"
)

// publicKey is the scheme of Goldwasser and Micali ("Probabilistic Encryption")
// as an he.Additive. A bit b is encrypted as (−1)^b·r² modulo n = pq. With
// p ≡ q ≡ 3 (mod 4), −1 is no square, and only p or q can tell it from one.
//
// math/big is not constant-time: this is an example, not a product.
type publicKey struct {
	n  *big.Int
	f2 *field.Field
}

type secretKey struct {
	publicKey
	p func() *big.Int // a function, so that package fmt cannot print it
}

func generateKey(bits int) (*secretKey, error) {
	var primes []*big.Int
	for len(primes) < 2 {
		p, err := rand.Prime(rand.Reader, bits/2)
		if err != nil {
			return nil, err
		}
		if p.Bit(1) == 1 {
			primes = append(primes, p)
		}
	}
	f2, err := field.New(2, 1)
	return &secretKey{publicKey{new(big.Int).Mul(primes[0], primes[1]), f2}, func() *big.Int { return primes[0] }}, err
}

func (k publicKey) encrypt(bit uint64) (*big.Int, error) {
	r, err := rand.Int(rand.Reader, k.n)
	if err != nil {
		return nil, err
	}
	c := k.Add(r, r)
	if bit == 1 {
		c.Sub(k.n, c)
	}
	return c, nil
}

func (k *secretKey) decrypt(c *big.Int) (uint64, error) {
	return uint64(1-big.Jacobi(c, k.p())) / 2, nil
}

func (k publicKey) Field() *field.Field { return k.f2 }
func (k publicKey) PublicKey() []byte   { return k.n.Bytes() }
func (k publicKey) Zero() *big.Int      { return big.NewInt(1) }

func (k publicKey) Check(c *big.Int) error {
	if c == nil || c.Sign() <= 0 || c.Cmp(k.n) >= 0 || big.Jacobi(c, k.n) != 1 {
		return errors.New("not a residue of Jacobi symbol 1")
	}
	return nil
}

func (k publicKey) Add(a, b *big.Int) *big.Int {
	product := new(big.Int).Mul(a, b)
	return product.Mod(product, k.n)
}

// Scale is never called over F_2, which has no elements but 0 and 1.
func (k publicKey) Scale(c *big.Int, by uint64) *big.Int {
	return new(big.Int).Exp(c, new(big.Int).SetUint64(by), k.n)
}

func (k publicKey) Encode(c *big.Int) []byte             { return c.FillBytes(make([]byte, (k.n.BitLen()+7)/8)) }
func (k publicKey) Decode(data []byte) (*big.Int, error) { return new(big.Int).SetBytes(data), nil }

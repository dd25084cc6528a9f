package he_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math/big"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
)

// Paillier's plaintexts are integers modulo N, which is no field. But they add as
// plain integers while they stay below N/2 in magnitude, and so they also add
// modulo any prime. The scheme therefore declares GF(2^61 − 1).
const paillierPrime = 1<<61 - 1

var bigOne = big.NewInt(1)

// paillier is a public key. math/big is not constant-time, so take encryption
// and decryption from a library where timing matters.
type paillier struct {
	n, nSquared *big.Int
	field       *field.Field
}

func (k paillier) Field() *field.Field { return k.field }
func (k paillier) PublicKey() []byte   { return k.n.Bytes() }
func (paillier) Zero() *big.Int        { return big.NewInt(1) }

func (k paillier) Check(c *big.Int) error {
	if c == nil || c.Sign() <= 0 || c.Cmp(k.nSquared) >= 0 || new(big.Int).GCD(nil, nil, c, k.n).Cmp(bigOne) != 0 {
		return errors.New("no unit modulo N²")
	}
	return nil
}

func (k paillier) Add(a, b *big.Int) *big.Int {
	product := new(big.Int).Mul(a, b)
	return product.Mod(product, k.nSquared)
}

func (k paillier) Scale(c *big.Int, factor uint64) *big.Int {
	return new(big.Int).Exp(c, new(big.Int).SetUint64(factor), k.nSquared)
}

func (k paillier) Encode(c *big.Int) []byte {
	return c.FillBytes(make([]byte, (k.nSquared.BitLen()+7)/8))
}

func (paillier) Decode(data []byte) (*big.Int, error) { return new(big.Int).SetBytes(data), nil }

// encrypt returns (1 + m·N)·r^N. m may be negative.
func (k paillier) encrypt(m *big.Int) *big.Int {
	r, message := check(rand.Int(rand.Reader, k.n)), new(big.Int).Mul(m, k.n)
	return k.Add(message.Add(message, bigOne), r.Exp(r, k.n, k.nSquared))
}

type paillierSecret struct {
	paillier
	totient, inverse *big.Int
}

func newPaillier(bits int) paillierSecret {
	p, q := check(rand.Prime(rand.Reader, bits/2)), check(rand.Prime(rand.Reader, bits/2))
	n := new(big.Int).Mul(p, q)
	totient := p.Mul(p.Sub(p, bigOne), q.Sub(q, bigOne))
	public := paillier{n, new(big.Int).Mul(n, n), check(field.New(paillierPrime, 1))}
	return paillierSecret{public, totient, new(big.Int).ModInverse(totient, n)}
}

// decrypt centres the plaintext before it reduces it. Otherwise a negative sum
// would be off by N, which is not 0 in the field.
func (k paillierSecret) decrypt(c *big.Int) (uint64, error) {
	m := new(big.Int).Exp(c, k.totient, k.nSquared)
	m.Div(m, k.n).Mul(m, k.inverse).Mod(m, k.n)
	if m.Cmp(new(big.Int).Rsh(k.n, 1)) > 0 {
		m.Sub(m, k.n)
	}
	return m.Mod(m, big.NewInt(paillierPrime)).Uint64(), nil
}

// Paillier, the classic scheme of private stream search, on small signed values.
func Example_paillier() {
	secret := newPaillier(1024) // quick, and too short: 128 bits of security take 3072
	public := secret.paillier

	vector := make([]int64, 100)
	vector[12], vector[70] = 1_000_000, -5
	var ciphertexts []*big.Int
	for _, value := range vector {
		ciphertexts = append(ciphertexts, public.encrypt(big.NewInt(value)))
	}

	server := check(he.NewAdditiveServer(public))
	plan := check(compress.NewPlan(server, compress.Params{Length: len(vector), MaxNonZero: 2}))
	digest := check(compress.Compress(context.Background(), server, plan, ciphertexts))

	client := check(he.NewAdditiveClient(public, secret.decrypt))
	for _, entry := range check(plan.Decompress(client, digest)) {
		value := int64(entry.Value)
		if value > paillierPrime/2 {
			value -= paillierPrime
		}
		fmt.Println(entry.Index, value)
	}
	// Output:
	// 12 1000000
	// 70 -5
}

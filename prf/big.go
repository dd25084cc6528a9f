package prf

import (
	"math/big"

	"github.com/winnow/winnow/internal/secret"
)

// BigFunc is the PRF's function into a codomain of any size. It is immutable
// and safe for concurrent use. A nil or zero BigFunc returns 0.
type BigFunc struct {
	small   *Func    // for a size below 2^64
	size    *big.Int // otherwise
	hashKey secret.Box[[32]byte]
}

// BigCodomain returns the function into [0, size), for any positive size. Below
// 2^64 it is the same function as [PRF.Codomain] returns.
func (p *PRF) BigCodomain(size *big.Int) (*BigFunc, error) {
	if size != nil && size.IsUint64() {
		small, err := p.Codomain(size.Uint64())
		if err != nil {
			return nil, err
		}
		return &BigFunc{small: small}, nil
	}
	hashKey, _, err := p.codomainKeys(size)
	if err != nil {
		return nil, err
	}
	return &BigFunc{size: new(big.Int).Set(size), hashKey: secret.Hide(hashKey)}, nil
}

// Eval returns the function's value on any input.
func (f *BigFunc) Eval(input []byte) *big.Int {
	if f == nil {
		return new(big.Int)
	}
	if f.size == nil {
		return new(big.Int).SetUint64(f.small.Eval(input))
	}
	const spareBytes = 16 // these bound the bias
	random := make([]byte, (f.size.BitLen()+7)/8+spareBytes)
	expand(random, domainEval, f.hashKey.Get(), input)
	value := new(big.Int).SetBytes(random)
	return value.Mod(value, f.size)
}

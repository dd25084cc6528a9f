package ops

import (
	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
)

const largestElGamalValue = 1 << 16

type elGamalOwner struct {
	he.Client
	key *elgamal.SecretKey
}

func openElGamalOwner(s Secret) (owner, error) {
	key, err := openExactly[elgamal.SecretKey](s.SecretKey)
	if err != nil {
		return nil, err
	}
	client, err := elgamal.NewClient(key)
	return elGamalOwner{client, key}, err
}

func (o elGamalOwner) decrypt(stored Hex) ([]uint64, error) {
	ciphertext, err := openExactly[elgamal.Ciphertext](stored)
	if err != nil {
		return nil, err
	}
	value, err := o.key.Decrypt(ciphertext, largestElGamalValue)
	return []uint64{value}, err
}

func (elGamalOwner) encrypt(publicKey Hex, values []uint64) (List[Hex], error) {
	key, err := openExactly[elgamal.PublicKey](publicKey)
	if err != nil {
		return nil, err
	}
	return each(values, func(value uint64) (Hex, error) {
		ciphertext, err := key.Encrypt(value)
		if err != nil {
			return nil, err
		}
		return ciphertext.MarshalBinary()
	})
}

func (elGamalOwner) compress(in Compression, ranges []Range) (*compress.Digest, error) {
	key, err := open[elgamal.PublicKey](in.ServerKey)
	if err != nil {
		return nil, err
	}
	server, err := elgamal.NewServer(key)
	if err != nil {
		return nil, err
	}
	return compressStored(in, ranges, server, open[elgamal.Ciphertext])
}

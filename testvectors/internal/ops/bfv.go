package ops

import (
	"errors"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// The operations that only BFV has.
var (
	BFVScheme = define("bfv.scheme", bfvScheme)
	BFVSquare = define("bfv.square", bfvSquare)
)

// Their inputs and outputs.
type (
	// Parameters is the input of bfv.scheme.
	Parameters struct {
		Scheme        Hex   `json:"scheme"`
		AllowInsecure bool  `json:"allow_insecure,omitempty"`
		Slots         []int `json:"slots,omitempty"`
	}
	// Shape is its output.
	Shape struct {
		Slots    int      `json:"slots"`
		Record   int      `json:"record"`
		Locators []uint64 `json:"locators,omitempty"`
	}
	// Squaring is the input of bfv.square.
	Squaring struct {
		Secret
		KeySet     Hex `json:"key_set"`
		Ciphertext Hex `json:"ciphertext"`
	}
)

func bfvScheme(in Parameters) (Shape, error) {
	scheme, err := bfv.UnmarshalScheme(in.Scheme, bfv.Options{AllowInsecure: in.AllowInsecure})
	if err != nil {
		return Shape{}, err
	}
	info := scheme.Info()
	if string(info.Encoding) != string(in.Scheme) {
		return Shape{}, errors.New("the scheme is not written as it was read")
	}
	out := Shape{Slots: info.Slots, Record: info.Record}
	for _, slot := range in.Slots {
		out.Locators = append(out.Locators, info.Locators.Locator(slot))
	}
	return out, nil
}

func openBFV(stored Hex) (*bfv.Scheme, error) {
	return bfv.UnmarshalScheme(stored, bfv.Options{AllowInsecure: true})
}

type bfvOwner struct {
	*bfv.Client
	key *rlwe.SecretKey
}

func openBFVOwner(s Secret) (o bfvOwner, err error) {
	scheme, err := openBFV(s.Scheme)
	if err != nil {
		return o, err
	}
	if o.key, err = scheme.UnmarshalSecretKey(s.SecretKey); err != nil {
		return o, err
	}
	o.Client, err = bfv.NewClient(scheme, o.key)
	return o, err
}

func (o bfvOwner) readCiphertext(stored Hex) (*rlwe.Ciphertext, error) {
	return o.Scheme().UnmarshalCiphertext(stored)
}

func (o bfvOwner) slotsOf(ciphertext *rlwe.Ciphertext) ([]uint64, error) {
	params := o.Scheme().Parameters()
	values := make([]uint64, params.RingT().N())
	return values, bgv.NewEncoder(params).Decode(rlwe.NewDecryptor(params, o.key).DecryptNew(ciphertext), values)
}

func (o bfvOwner) decrypt(stored Hex) ([]uint64, error) {
	ciphertext, err := o.readCiphertext(stored)
	if err != nil {
		return nil, err
	}
	return o.slotsOf(ciphertext)
}

func (o bfvOwner) encrypt(publicKey Hex, values []uint64) (List[Hex], error) {
	key, err := o.Scheme().UnmarshalPublicKey(publicKey)
	if err != nil {
		return nil, err
	}
	ciphertexts, err := o.Scheme().Encrypt(key, values)
	if err != nil {
		return nil, err
	}
	return each(ciphertexts, func(c *rlwe.Ciphertext) (Hex, error) { return o.Scheme().MarshalCiphertext(c) })
}

func (o bfvOwner) server(stored Hex) (*bfv.Server, error) {
	keys, err := openExactly[bfv.EvaluationKeys](stored)
	if err != nil {
		return nil, err
	}
	return bfv.NewServer(o.Scheme(), keys)
}

func (o bfvOwner) compress(in Compression, ranges []Range) (*compress.Digest, error) {
	server, err := o.server(in.ServerKey)
	if err != nil {
		return nil, err
	}
	return compressStored(in, ranges, server, o.readCiphertext)
}

func bfvSquare(in Squaring) (Entries, error) {
	o, err := openBFVOwner(in.Secret)
	if err != nil {
		return Entries{}, err
	}
	keys, errKeys := o.Scheme().UnmarshalKeySet(in.KeySet)
	ciphertext, errCiphertext := o.readCiphertext(in.Ciphertext)
	if err := errors.Join(errKeys, errCiphertext); err != nil {
		return Entries{}, err
	}
	evaluator := bgv.NewEvaluator(o.Scheme().Parameters(), keys)
	square, err := evaluator.MulRelinNew(ciphertext, ciphertext)
	if err != nil {
		return Entries{}, err
	}
	rotated, err := evaluator.RotateColumnsNew(square, 1)
	if err != nil {
		return Entries{}, err
	}
	values, err := o.slotsOf(rotated)
	return Entries{nonZero(values)}, err
}

//go:build !(386 || arm || mips || mipsle)

package main

import (
	"math/bits"
	"slices"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/multiparty"
	"github.com/tuneinsight/lattigo/v6/schemes/bgv"
	"github.com/tuneinsight/lattigo/v6/utils/sampling"

	"github.com/winnow/winnow/he/lattigo6"
)

// A collective is the parties' keys, as lattigo's protocols make them.
type collective struct {
	params          bgv.Parameters
	secrets         func() []*rlwe.SecretKey // a function, so that package fmt cannot print them
	public          *rlwe.PublicKey
	relinearisation *rlwe.RelinearizationKey
}

func newCollective(parties int) (*collective, error) {
	// Three primes are left for compression and the parties' floods, and each level of
	// the tree of products takes one.
	params, err := bgv.NewParametersFromLiteral(bgv.ParametersLiteral{
		LogN: 14, PlaintextModulus: 786433, LogP: []int{55, 55},
		LogQ: append([]int{50, 50, 50}, slices.Repeat([]int{42}, bits.Len(uint(parties-1)))...),
	})
	if err != nil {
		return nil, err
	}
	common, err := sampling.NewPRNG()
	if err != nil {
		return nil, err
	}
	var secrets []*rlwe.SecretKey
	for range parties {
		secrets = append(secrets, rlwe.NewKeyGenerator(params).GenSecretKeyNew())
	}
	c := &collective{params, func() []*rlwe.SecretKey { return secrets }, rlwe.NewPublicKey(params), rlwe.NewRelinearizationKey(params)}
	c.makePublicKey(common)
	c.makeRelinearisationKey(common)
	return c, nil
}

func (c *collective) makePublicKey(common multiparty.CRS) {
	protocol := multiparty.NewPublicKeyGenProtocol(c.params)
	mask, share, sum := protocol.SampleCRP(common), protocol.AllocateShare(), protocol.AllocateShare()
	for _, secret := range c.secrets() {
		protocol.GenShare(secret, mask, &share)
		protocol.AggregateShares(sum, share, &sum)
	}
	protocol.GenPublicKey(sum, mask, c.public)
}

func (c *collective) makeRelinearisationKey(common multiparty.CRS) {
	protocol := multiparty.NewRelinearizationKeyGenProtocol(c.params)
	mask := protocol.SampleCRP(common)
	_, first, second := protocol.AllocateShare()
	var ephemerals []*rlwe.SecretKey
	for _, secret := range c.secrets() {
		ephemeral, share, _ := protocol.AllocateShare()
		protocol.GenShareRoundOne(secret, mask, ephemeral, &share)
		protocol.AggregateShares(first, share, &first)
		ephemerals = append(ephemerals, ephemeral)
	}
	for i, secret := range c.secrets() {
		_, _, share := protocol.AllocateShare()
		protocol.GenShareRoundTwo(ephemerals[i], secret, first, &share)
		protocol.AggregateShares(second, share, &second)
	}
	protocol.GenRelinearizationKey(first, second, c.relinearisation)
}

// multiply has each party encrypt a bit for every item, and the server take their
// product, one ciphertext at a time.
func (c *collective) multiply(scheme *lattigo6.Scheme, sets [][]int, universe int) (product []*rlwe.Ciphertext, _ error) {
	evaluator, slots := bgv.NewEvaluator(c.params, rlwe.NewMemEvaluationKeySet(c.relinearisation)), c.params.MaxSlots()
	for first := 0; first < universe; first += slots {
		var factors []*rlwe.Ciphertext
		for _, set := range sets {
			has := make([]uint64, slots)
			for _, item := range set {
				if first <= item && item < first+slots {
					has[item-first] = 1
				}
			}
			encrypted, err := scheme.Encrypt(c.public, has)
			if err != nil {
				return nil, err
			}
			factors = append(factors, encrypted...)
		}
		for ; len(factors) > 1; factors = factors[2:] { // a queue makes a balanced tree
			both, err := evaluator.MulRelinNew(factors[0], factors[1])
			if err != nil {
				return nil, err
			}
			if err := evaluator.Rescale(both, both); err != nil {
				return nil, err
			}
			factors = append(factors, both)
		}
		product = append(product, factors[0])
	}
	return product, nil
}

// switchingBytes returns what each party would get and send to decrypt the product
// itself: one polynomial each way for each ciphertext, at the lowest level that has
// room for a flood.
func (c *collective) switchingBytes(ciphertexts int) int {
	const level = 1
	return ciphertexts * multiparty.KeySwitchShare{Value: c.params.RingQ().AtLevel(level).NewPoly()}.BinarySize()
}

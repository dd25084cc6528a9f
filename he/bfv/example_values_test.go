package bfv_test

import (
	"context"
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A value comes back as its residue from 0 to p − 1, so −x is p − x. Leave
// Params.MaxValue unset.
func Example_negativeValues() {
	params, err := bfv.DefaultParameters(bfv.Defaults{})
	check(err)
	secretKey := rlwe.NewKeyGenerator(params).GenSecretKeyNew()
	plaintext := bgv.NewPlaintext(params, params.MaxLevel())
	check(bgv.NewEncoder(params).Encode([]int64{0, -3, 0, 7}, plaintext))
	ciphertext, err := rlwe.NewEncryptor(params, secretKey).EncryptNew(plaintext)
	check(err)

	p := params.PlaintextModulus()
	for _, e := range compressAndDecompress(params, secretKey, ciphertext, compress.Params{Length: 4, MaxNonZero: 2}) {
		signed := int64(e.Value)
		if e.Value > p/2 {
			signed -= int64(p)
		}
		fmt.Println(e.Index, e.Value, signed)
	}
	// Output:
	// 1 786430 -3
	// 3 7 7
}

// In private set intersection a match is a zero among non-zero entries, which is
// the opposite of sparse. By Fermat's little theorem, 1 − x^(p−1) is 1 for a zero
// and 0 for all else. That takes 8 squarings for p = 257, and 16 for p = 65537, at a
// LogN of 15.
func Example_zeroMeansAMatch() {
	defaults := bfv.Defaults{LogN: 14, PlaintextModulus: 257, Depth: 8}
	params, err := bfv.DefaultParameters(defaults)
	check(err)
	generator := rlwe.NewKeyGenerator(params)
	secretKey := generator.GenSecretKeyNew()
	plaintext := bgv.NewPlaintext(params, params.MaxLevel())
	check(bgv.NewEncoder(params).Encode([]uint64{11, 22, 33, 44}, plaintext))
	x, err := rlwe.NewEncryptor(params, secretKey).EncryptNew(plaintext)
	check(err)

	eval := bgv.NewEvaluator(params, rlwe.NewMemEvaluationKeySet(generator.GenRelinearizationKeyNew(secretKey)))
	check(eval.Sub(x, []uint64{10, 22, 30, 44}, x))
	for range defaults.Depth {
		check(eval.MulRelin(x, x, x))
		for range defaults.Rescalings() {
			check(eval.Rescale(x, x))
		}
	}
	check(eval.Mul(x, -1, x))
	check(eval.Add(x, 1, x))

	// The unused slots match too, and Length leaves them out.
	for _, e := range compressAndDecompress(params, secretKey, x, compress.Params{Length: 4, MaxNonZero: 2, Selector: true}) {
		fmt.Println("a match at", e.Index)
	}
	// Output:
	// a match at 1
	// a match at 3
}

func compressAndDecompress(params bgv.Parameters, secretKey *rlwe.SecretKey, ciphertext *rlwe.Ciphertext, vector compress.Params) []compress.Entry {
	scheme, err := bfv.NewScheme(params, bfv.Options{})
	check(err)
	plan, err := compress.NewPlan(scheme, vector)
	check(err)
	client, err := bfv.NewClient(scheme, secretKey)
	check(err)
	keys, err := client.NewEvaluationKeys(plan)
	check(err)
	server, err := bfv.NewServer(scheme, keys)
	check(err)
	digest, err := compress.Compress(context.Background(), server, plan, []*rlwe.Ciphertext{ciphertext})
	check(err)
	entries, err := plan.Decompress(client, digest)
	check(err)
	return entries
}

package bfv_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// The whole integration, on your own parameters, secret key and ciphertexts.
func Example() {
	ctx, n := context.Background(), 65536
	params, secretKey, ciphertexts := yourVector(n)

	// README:
	scheme, err := bfv.NewScheme(params, bfv.Options{}) // your lattigo BFV or BGV parameters
	check(err)
	client, err := bfv.NewClient(scheme, secretKey)
	check(err)
	keys, err := client.NewEvaluationKeys() // sent to the server once
	check(err)

	server, err := bfv.NewServer(scheme, keys) // holds no secret
	check(err)
	plan, err := compress.NewPlan(scheme, compress.Params{Length: n, MaxNonZero: 50})
	check(err)
	digest, err := compress.Compress(ctx, server, plan, ciphertexts)
	check(err)

	entries, err := plan.Decompress(client, digest) // refuses a digest of any other plan
	check(err)
	// End of README.

	for _, e := range entries {
		fmt.Println(e.Index, e.Value)
	}
	// Output:
	// 7 1234
	// 60000 5
}

func ExampleScheme_Needs() {
	params, err := bfv.DefaultParameters(bfv.Defaults{LogN: 14, Depth: 4})
	check(err)
	scheme, err := bfv.NewScheme(params, bfv.Options{})
	check(err)
	plan, err := compress.NewPlan(scheme, compress.Params{Length: 65536, MaxNonZero: 50, Selector: true, PayloadBytes: 612})
	check(err)
	needs, err := scheme.Needs(plan)
	check(err)
	fmt.Printf("leave level %d of %d\n", needs.Level, params.MaxLevel())
	// Output: leave level 1 of 5
}

func yourVector(n int) (params bgv.Parameters, secretKey *rlwe.SecretKey, ciphertexts []*rlwe.Ciphertext) {
	params, err := bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: 13, LogQ: []int{55, 45}, LogP: []int{56}, PlaintextModulus: 65537})
	check(err)
	secretKey = rlwe.NewKeyGenerator(params).GenSecretKeyNew()
	values := make([]uint64, n)
	values[7], values[60000] = 1234, 5
	encoder, encryptor, plaintext := bgv.NewEncoder(params), rlwe.NewEncryptor(params, secretKey), bgv.NewPlaintext(params, params.MaxLevel())
	for slots := range slices.Chunk(values, params.MaxSlots()) {
		check(encoder.Encode(slots, plaintext))
		ciphertext, err := encryptor.EncryptNew(plaintext)
		check(err)
		ciphertexts = append(ciphertexts, ciphertext)
	}
	return params, secretKey, ciphertexts
}

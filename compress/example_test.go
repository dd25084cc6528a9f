package compress_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// setUp makes both parties, and encrypts n entries of which the given ones are 1.
func setUp(n int, ones ...int) (*bfv.Client, *bfv.Server, []*rlwe.Ciphertext) {
	params, err := bfv.DefaultParameters(bfv.Defaults{})
	check(err)
	scheme, err := bfv.NewScheme(params, bfv.Options{})
	check(err)
	secretKey := rlwe.NewKeyGenerator(params).GenSecretKeyNew()
	client, err := bfv.NewClient(scheme, secretKey)
	check(err)
	keys, err := client.NewEvaluationKeys()
	check(err)
	server, err := bfv.NewServer(scheme, keys)
	check(err)
	values := make([]uint64, n)
	for _, index := range ones {
		values[index] = 1
	}
	ciphertexts, err := scheme.Encrypt(secretKey, values)
	check(err)
	return client, server, ciphertexts
}

// The key's owner gets the payloads that an encrypted selector picks.
func Example() {
	messages := [][]byte{[]byte("north"), []byte("east"), []byte("south"), []byte("west")}
	client, server, selector := setUp(len(messages), 1, 2)

	plan, err := compress.NewPlan(server, compress.Params{Length: len(messages), MaxNonZero: 2, Selector: true, PayloadBytes: 5})
	check(err)
	digest, err := compress.CompressWith(context.Background(), server, plan, selector, compress.Options{Payloads: compress.NewPayloads(messages)})
	check(err)

	entries, err := plan.Decompress(client, digest)
	check(err)
	for _, e := range entries {
		fmt.Printf("%d %s\n", e.Index, e.Payload)
	}
	// Output:
	// 1 east
	// 2 south
}

// Workers that share a plan and a seed each compress some of the ciphertexts.
func ExampleMerge() {
	ctx := context.Background()
	client, server, ciphertexts := setUp(20_000, 5, 19_999)
	plan, err := compress.NewPlan(server, compress.Params{Length: 20_000, MaxNonZero: 10})
	check(err)
	var seed [32]byte
	rand.Read(seed[:])

	var shards []*compress.Digest
	for position, ciphertext := range ciphertexts {
		stream, err := compress.NewStream(server, plan, compress.Options{Seed: &seed})
		check(err)
		check(stream.Add(ctx, position, ciphertext))
		shard, err := stream.Digest(ctx)
		check(err)
		shards = append(shards, shard)
	}

	_, err = plan.Decompress(client, shards[0])
	fmt.Println(errors.Is(err, compress.ErrIncomplete), shards[0].Missing())
	digest, err := compress.Merge(server, shards...)
	check(err)
	entries, err := plan.Decompress(client, digest)
	check(err)
	fmt.Println(entries[0].Index, entries[1].Index)
	// Output:
	// true [{1 3}]
	// 5 19999
}

// A client that does not have the server's plan says what it asked for.
func ExampleParams_Decompress() {
	client, server, ciphertexts := setUp(6000, 7, 5000)
	tooShort, err := compress.NewPlan(server, compress.Params{Length: 4000, MaxNonZero: 10})
	check(err)
	digest, err := compress.Compress(context.Background(), server, tooShort, ciphertexts)
	check(err)

	_, err = compress.Params{Length: 6000, MaxNonZero: 10}.Decompress(client, digest)
	fmt.Println(err)
	// Output: mismatched parameters: the digest's Length is 4000, and 6000 was expected
}

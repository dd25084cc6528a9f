package seal_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func open(name string) *bytes.Reader { return bytes.NewReader(must(os.ReadFile("testdata/" + name))) }

// From the files that SEAL saved to the vector's non-zero entries.
func Example() {
	ctx := context.Background()
	scheme := must(rns.NewScheme(must(seal.ReadParameters(open("secure/parameters"))), rns.Options{}))
	client := must(seal.NewClient(scheme, open("secure/secret")))
	keys := must(client.NewEvaluationKeys()) // sent to the server once

	const invariantNoiseBudget = 49 // as SEAL measures it on such a ciphertext
	plan := must(compress.NewPlan(scheme, compress.Params{Length: 4096, MaxNonZero: 10, NoiseBudget: seal.NoiseBudget(invariantNoiseBudget)}))
	stream := must(compress.NewStream(must(rns.NewServer(scheme, keys)), plan, compress.Options{}))
	for file, position := open("secure/vector"), 0; ; position++ {
		ciphertext, err := seal.ReadCiphertext(scheme, file)
		if errors.Is(err, io.EOF) {
			break
		}
		if err := stream.Add(ctx, position, must(ciphertext, err)); err != nil {
			panic(err)
		}
	}

	for _, e := range must(plan.Decompress(client, must(stream.Digest(ctx)))) {
		fmt.Printf("%d,%d\n", e.Index, e.Value)
	}
	// Output:
	// 0,20511
	// 1,32399
	// 2047,8222
	// 2048,6912
	// 2880,30919
	// 4095,13524
}

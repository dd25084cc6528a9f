//go:build !(386 || arm || mips || mipsle)

package lattigo6_test

import (
	"context"
	"fmt"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"

	"github.com/winnow/winnow/compress"
	bfv "github.com/winnow/winnow/he/lattigo6"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A program for he/bfv, with nothing changed but its imports.
func Example() {
	params := must(bfv.DefaultParameters(bfv.Defaults{}))
	secretKey := rlwe.NewKeyGenerator(params).GenSecretKeyNew()
	scheme := must(bfv.NewScheme(params, bfv.Options{}))
	client := must(bfv.NewClient(scheme, secretKey))
	server := must(bfv.NewServer(scheme, must(client.NewEvaluationKeys())))

	values := make([]uint64, 20000)
	values[7], values[19999] = 1234, 5
	plan := must(compress.NewPlan(scheme, compress.Params{Length: len(values), MaxNonZero: 10}))
	digest := must(compress.Compress(context.Background(), server, plan, must(scheme.Encrypt(secretKey, values))))
	for _, e := range must(plan.Decompress(client, digest)) {
		fmt.Println(e.Index, e.Value)
	}
	// Output:
	// 7 1234
	// 19999 5
}

package rns_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// readRows returns a file of OpenFHE's residues, in rows of one prime each.
func readRows(name string) [][]uint64 {
	data := must(os.ReadFile("testdata/openfhe/" + name))
	residues := make([]uint64, len(data)/8)
	must(binary.Decode(data, binary.LittleEndian, residues))
	return slices.Collect(slices.Chunk(residues, 8192))
}

// A product that OpenFHE computed, compressed from its residues.
func Example() {
	scheme := must(rns.NewScheme(rns.Parameters{
		Conventions: rns.OpenFHEBFV(), LogN: 13, PlaintextModulus: 786433,
		Primes: []uint64{1125899906826241, 1125899906629633, 1125899905744897},
	}, rns.Options{}))
	client := must(rns.NewClient(scheme, readRows("secret.bin"), rns.NTT))
	server := must(rns.NewServer(scheme, must(client.NewEvaluationKeys())))

	rows := readRows("ciphertext.bin")
	ciphertext := &rns.Ciphertext{C0: rows[:3], C1: rows[3:], NTT: true}
	fmt.Println(must(client.Inspect(ciphertext))[:6], "with", must(client.NoiseBudget(ciphertext)), "bits of noise budget")

	plan := must(compress.NewPlan(scheme, compress.Params{Length: 8192, MaxNonZero: 10}))
	digest := must(compress.Compress(context.Background(), server, plan, []*rns.Ciphertext{ciphertext}))
	for _, e := range must(plan.Decompress(client, digest)) {
		fmt.Println(e.Index, e.Value)
	}
	// Output:
	// [4 9 0 0 0 49] with 70 bits of noise budget
	// 0 4
	// 1 9
	// 5 49
	// 4095 356409
	// 4096 357604
	// 4099 361201
	// 8191 243049
}

// Ownscheme compresses under a scheme that Winnow does not know: that of
// Goldwasser and Micali, whose plaintexts are single bits.
//
//	go run ./examples/ownscheme
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math/big"
	"os"
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
)

func main() {
	if err := run(os.Stdout, 2048, 8000, []int{17, 4242, 7999}); err != nil {
		log.Fatal(err)
	}
}

// run encrypts a vector of bits that are set at the given indices, compresses
// it, and prints what the key's owner recovers.
func run(out io.Writer, keyBits, length int, set []int) error {
	key, err := generateKey(keyBits)
	if err != nil {
		return err
	}
	ciphertexts := make([]*big.Int, length)
	for i := range ciphertexts {
		var bit uint64
		if slices.Contains(set, i) {
			bit = 1
		}
		if ciphertexts[i], err = key.encrypt(bit); err != nil {
			return err
		}
	}

	// The server has only the public key.
	server, err := he.NewAdditiveServer(key.publicKey)
	if err != nil {
		return err
	}
	plan, err := compress.NewPlan(server, compress.Params{Length: length, MaxNonZero: len(set)})
	if err != nil {
		return err
	}
	digest, err := compress.Compress(context.Background(), server, plan, ciphertexts)
	if err != nil {
		return err
	}

	client, err := he.NewAdditiveClient(key.publicKey, key.decrypt)
	if err != nil {
		return err
	}
	entries, err := plan.Decompress(client, digest)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%d bytes of ciphertexts, %d of digest\n", length*keyBits/8, plan.DigestBytes())
	for _, entry := range entries {
		fmt.Fprintln(out, "bit", entry.Index, "is set")
	}
	return nil
}

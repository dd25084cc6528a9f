//go:build !(386 || arm || mips || mipsle)

// Intersect finds the items that several parties all have, under a lattigo key that
// none of them holds. A server multiplies their encrypted sets and compresses the
// product, and a receiver opens the digest from a small share of each party's.
//
//	go run ./examples/intersect
//
// Winnow's part is in this file, and lattigo's in collective.go. See docs/privacy.md.
package main

import (
	"context"
	"crypto/rand"
	"encoding"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	mathrand "math/rand/v2"
	"os"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/lattigo6"
)

// capacity is the most common items that the digest has room for.
const capacity = 50

func main() {
	log.SetFlags(0)
	parties := flag.Int("parties", 4, "how many parties there are, from 2 to 8")
	universe := flag.Int("universe", 1<<18, "items are the numbers below this, from 2^15 to 2^24")
	flag.Parse()
	if *parties < 2 || *parties > 8 || *universe < 1<<15 || *universe > 1<<24 || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	common, cost, err := intersect(context.Background(), randomSets(*parties, *universe), *universe)
	if err != nil {
		log.Fatal("intersect: ", err)
	}
	fmt.Printf("%d parties have these %d of %d items in common:\n%v\n\n", *parties, len(common), *universe, common)
	cost.print(os.Stdout)
}

// randomSets each have 1,000 items or so, a dozen of them in all.
func randomSets(parties, universe int) [][]int {
	sets := make([][]int, parties)
	for i := range 1000 {
		item := mathrand.IntN(universe)
		for party := range sets {
			if i >= 12 {
				item = mathrand.IntN(universe)
			}
			sets[party] = append(sets[party], item)
		}
	}
	return sets
}

// A cost is in bytes.
type cost struct{ keyShare, digest, share, switching int }

func (c cost) print(out io.Writer) {
	fmt.Fprintf(out, "%-16s %16s %18s\n", "", "to each party", "from each party")
	fmt.Fprintf(out, "%-16s %13.1f KB %15.1f KB\n", "with Winnow", float64(c.digest)/1e3, float64(c.share)/1e3)
	fmt.Fprintf(out, "%-16s %13.1f KB %15.1f KB\n", "without", float64(c.switching)/1e3, float64(c.switching)/1e3)
	fmt.Fprintf(out, "\nEach party also sent %.1f MB of Winnow's keys, once for all queries.\n", float64(c.keyShare)/1e6)
}

func intersect(ctx context.Context, sets [][]int, universe int) (common []int, c cost, err error) {
	group, err := newCollective(len(sets))
	if err != nil {
		return nil, c, err
	}
	scheme, err := lattigo6.NewScheme(group.params, lattigo6.Options{Parties: len(sets)})
	if err != nil {
		return nil, c, err
	}
	request := compress.Params{Length: universe, MaxNonZero: capacity, Selector: true}
	plan, err := compress.NewPlan(scheme, request)
	if err != nil {
		return nil, c, err
	}

	// One round: each party sends a share of the keys, and anyone adds them.
	var seed [32]byte
	rand.Read(seed[:])
	parties, keyShares := make([]lattigo6.Party, len(sets)), make([]*lattigo6.EvaluationKeys, len(sets))
	for i := range parties {
		if parties[i], err = lattigo6.NewParty(scheme, i, seed, group.secrets()[i]); err != nil {
			return nil, c, err
		}
		if keyShares[i], err = parties[i].NewKeyShare(plan); err != nil {
			return nil, c, err
		}
	}
	keys, err := lattigo6.AddKeyShares(scheme, keyShares...)
	if err != nil {
		return nil, c, err
	}

	// The server has only public keys.
	product, err := group.multiply(scheme, sets, universe)
	if err != nil {
		return nil, c, err
	}
	server, err := lattigo6.NewServer(scheme, keys)
	if err != nil {
		return nil, c, err
	}
	digest, err := compress.Compress(ctx, server, plan, product)
	if err != nil {
		return nil, c, err
	}

	// Each party sends the receiver its share of the digest.
	shares := make([]*compress.Share, len(sets))
	for i, party := range parties {
		if shares[i], err = request.Share(party, digest); err != nil {
			return nil, c, err
		}
	}
	receiver, err := lattigo6.NewReceiver(scheme, keys)
	if err != nil {
		return nil, c, err
	}
	entries, err := request.Open(receiver, digest, shares...)
	if errors.Is(err, compress.ErrTooMany) {
		return nil, c, fmt.Errorf("the sets have more than %d items in common: raise -universe: %w", capacity, err)
	}
	for _, entry := range entries {
		common = append(common, entry.Index)
	}

	size := func(object encoding.BinaryMarshaler) int {
		data, failure := object.MarshalBinary()
		err = errors.Join(err, failure)
		return len(data)
	}
	c = cost{keyShare: size(keyShares[0]), digest: size(digest), share: size(shares[0]), switching: group.switchingBytes(len(product))}
	return common, c, err
}

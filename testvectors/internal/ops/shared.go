package ops

import (
	"bytes"
	"cmp"
	"context"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// The operations on BFV keys that parties share, and on kept payloads.
var (
	SharedOpen = define("shared.open", sharedOpen)
	KeptTable  = define("payloads.compress", compressKeptTable)
)

// Their inputs.
type (
	// Opening is the input of shared.open.
	Opening struct {
		Scheme Hex   `json:"scheme"`
		Keys   Hex   `json:"keys"`
		Digest Hex   `json:"digest"`
		Shares []Hex `json:"shares,omitempty"`
		// The parties of SecretKeys, which are the first ones, make their shares anew.
		Seed       Seed  `json:"seed"`
		SecretKeys []Hex `json:"secret_keys,omitempty"`
	}
	// TableCompression is the input of payloads.compress.
	TableCompression struct {
		Compression
		Table Hex `json:"table"`
	}
)

func sharedOpen(in Opening) (Entries, error) {
	scheme, errScheme := openBFV(in.Scheme)
	keys, errKeys := openExactly[bfv.EvaluationKeys](in.Keys)
	digest, errDigest := openExactly[compress.Digest](in.Digest)
	shares, errShares := each(in.Shares, openExactly[compress.Share])
	if err := cmp.Or(errScheme, errKeys, errDigest, errShares); err != nil {
		return Entries{}, err
	}
	for index, stored := range in.SecretKeys {
		key, err := scheme.UnmarshalSecretKey(stored)
		if err != nil {
			return Entries{}, err
		}
		party, err := bfv.NewParty(scheme, index, in.Seed, key)
		if err != nil {
			return Entries{}, err
		}
		share, err := digest.Params().Share(party, digest)
		if err != nil {
			return Entries{}, err
		}
		shares = append(shares, share)
	}
	receiver, err := bfv.NewReceiver(scheme, keys)
	if err != nil {
		return Entries{}, err
	}
	return listed(digest.Params().Open(receiver, digest, shares...))
}

func compressKeptTable(in TableCompression) (Entries, error) {
	o, err := openBFVOwner(in.Secret)
	if err != nil {
		return Entries{}, err
	}
	ctx := context.Background()
	server, errServer := o.server(in.ServerKey)
	plan, errPlan := open[compress.Plan](in.Plan)
	ciphertexts, errCiphertexts := each(in.Ciphertexts, o.readCiphertext)
	table, errTable := compress.ReadPayloads(ctx, o, bytes.NewReader(in.Table))
	if err := cmp.Or(errServer, errPlan, errCiphertexts, errTable); err != nil {
		return Entries{}, err
	}
	digest, err := compress.CompressWith(ctx, server, plan, ciphertexts, compress.Options{Seed: (*[32]byte)(&in.Seed), Payloads: table})
	if err != nil {
		return Entries{}, err
	}
	return entriesOf(o, digest)
}

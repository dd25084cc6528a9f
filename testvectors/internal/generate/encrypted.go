package main

import (
	"fmt"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

// A party is one client's stored keys, under BFV or ElGamal.
type party struct {
	name                 string
	client               he.Client
	secret               ops.Secret
	publicKey, serverKey ops.Hex
}

// An encrypted vector is a party's stored ciphertexts, and what they hold.
type encrypted struct {
	party
	values      []uint64
	entries     []ops.Entry // with their payloads
	ciphertexts []ops.Hex
}

// encrypt encrypts count entries that fit the parameters.
func (p party) encrypt(fitting compress.Params, count int) encrypted {
	info := p.client.Info()
	size := max(1, info.Record)
	v := encrypted{party: p, values: make([]uint64, fitting.Length*size), entries: someEntries(info, fitting, count)}
	for _, e := range v.entries {
		v.values[e.Index*size] = e.Value
		copy(v.values[e.Index*size:], e.Record)
	}
	v.ciphertexts = must(ops.Encryption{Secret: p.secret, PublicKey: p.publicKey, Values: v.values}.Ciphertexts())
	return v
}

func nonZero(values []uint64) (out ops.Entries) {
	for index, value := range values {
		if value != 0 {
			out.Entries = append(out.Entries, ops.Entry{Index: index, Value: value})
		}
	}
	return out
}

func (p party) decryption(ciphertexts ...ops.Hex) ops.Decryption {
	return ops.Decryption{Secret: p.secret, Ciphertexts: ciphertexts}
}

func (p party) encryption(publicKey ops.Hex) ops.Encryption {
	return ops.Encryption{Secret: p.secret, PublicKey: publicKey, Values: []uint64{0, 1, 16, 0, 5}}
}

func (p party) decompression(digest ops.Hex) ops.Decompression {
	return ops.Decompression{Secret: p.secret, Digest: digest}
}

// keyCases shows that the stored keys and ciphertexts work.
func (v encrypted) keyCases(f *file) {
	id, in := v.client.KeyID(), v.encryption(v.publicKey)
	expect(f, v.name+": decrypt", ops.Decrypt, v.decryption(v.ciphertexts...), ops.Plaintext{KeyID: id[:], Entries: nonZero(v.values).Entries})
	expect(f, v.name+": encrypt", ops.Encrypt, in, nonZero(in.Values))
}

// compression returns the input for a plan, and the entries that it must give.
func (v encrypted) compression(p compress.Params) (in ops.Compression, want ops.Entries) {
	in = ops.Compression{Secret: v.secret, ServerKey: v.serverKey, Plan: newPlan(v.client, p), Seed: seed, Ciphertexts: v.ciphertexts}
	for _, e := range v.entries {
		if e.Payload = e.Payload[:min(len(e.Payload), p.PayloadBytes)]; len(e.Payload) > 0 {
			in.Payloads = append(in.Payloads, ops.Entry{Index: e.Index, Payload: e.Payload})
		}
		want.Entries = append(want.Entries, e)
	}
	return in, want
}

func (v encrypted) digest(p compress.Params) ops.Hex {
	in, _ := v.compression(p)
	return must(in.Digest(ops.Range{0, len(v.ciphertexts)}))
}

func (v encrypted) title(p compress.Params) string {
	title := fmt.Sprintf("%s, %s", v.name, p.Code)
	if p.PayloadBytes > 0 {
		title += fmt.Sprintf(" with payloads of %d bytes", p.PayloadBytes)
	}
	if p.Selector {
		title += ", a selector"
	}
	return title
}

// digestCase adds a stored digest.
func (v encrypted) digestCase(f *file, p compress.Params) {
	_, want := v.compression(p)
	expect(f, v.title(p)+": decompress", ops.Decompress, v.decompression(v.digest(p)), want)
}

// codeCases adds a compression under the stored keys, and a stored digest.
func (v encrypted) codeCases(f *file, p compress.Params) {
	in, want := v.compression(p)
	expect(f, v.title(p)+": compress", ops.Compress, in, want)
	v.digestCase(f, p)
}

// shardCases adds two partial digests.
func (v encrypted) shardCases(f *file, p compress.Params) {
	in, want := v.compression(p)
	count, title := len(v.ciphertexts), v.title(p)
	low, high := must(in.Digest(ops.Range{0, count / 2})), must(in.Digest(ops.Range{count / 2, count}))
	merged := record(f, title+": merge", ops.Merge, ops.Digests{Scheme: v.secret.Scheme, Digests: []ops.Hex{high, low}})
	expect(f, title+": decompress the merged shards", ops.Decompress, v.decompression(merged.Digest), want)
	refuse(f, title+": decompress a shard", ops.Decompress, v.decompression(low), "incomplete")
}

// lackingLastByte returns a digest whose sums are too short.
func lackingLastByte(digest ops.Hex) ops.Hex {
	return edited(digest, func(s *spec) { s.rest = s.rest[:len(s.rest)-1] })
}

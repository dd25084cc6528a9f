package main

import (
	"bytes"
	"context"
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

var version3Sets = []set{
	{"codes", "The bucketed and whole codes, under schemes that encrypt nothing.", stripeCases},
	{"bfv", "Sharing keys, compact and private digests, and kept payloads of BFV.", compactCases},
	{"shared", "BFV keys that parties share, and their decryption shares.", sharedCases},
}

func stripeCases(f *file) {
	roundTrip := func(name string, scheme he.Scheme, p compress.Params, count int) {
		in := clearVector(scheme, p, count)
		expect(f, name+": decompress", ops.ClearDecompress, record(f, name+": compress", ops.ClearCompress, in), ops.Entries{Entries: in.Entries})
		for _, index := range []int{0, p.Length / 2, p.Length - 1} {
			record(f, fmt.Sprintf("%s: entry %d", name, index), ops.SketchColumn, ops.Column{Plan: in.Plan, Seed: seed, Index: index})
		}
	}
	usual := slotted(786433, 16)
	for _, code := range []compress.Code{compress.Bucketed, compress.Whole} {
		name, p := string(code), withFailureBits(params(code, 70, 6), 20)
		record(f, name+": plan", ops.PlanRead, ops.Plan{Plan: newPlan(usual, p)})
		roundTrip(name, usual, p, 6)
		roundTrip(name+", a selector", usual, asSelector(p), 5)
		roundTrip(name+", payloads", usual, withPayloads(p, 5), 3)
		refuse(f, name+", too many entries", ops.ClearDecompress, must(ops.ClearCompress.Do(clearVector(usual, p, 7))), "too-many")
		refuse(f, name+" in version 1", ops.PlanRead, ops.Plan{Plan: seal("WNPL", bodyOf(newPlan(usual, p)))}, "corrupt")
	}
	roundTrip("whole, records", must(ops.Clear{Field: gf(257, 1), Slots: 1, Record: 3}.New()), params(compress.Whole, 8, 2), 2)
}

func compactCases(f *file) {
	const length = 1500
	owner := newBFVParty("p = 65537", 65537, []int{50, 50, 50}, []int{51}, bfv.EntryPerSlot)
	long := withPayloads(params(compress.Syndrome, length, 11), 1300) // more outputs than share a mask, with padding
	v := owner.encrypt(long, 5)
	v.codeCases(f, long)
	v.shardCases(f, withPayloads(long, 200))
	v.codeCases(f, params(compress.Bucketed, length, 300))
	v.codeCases(f, params(compress.Whole, length, 5))
	selector := asSelector(params(compress.Whole, length, 5))
	owner.encrypt(selector, 5).digestCase(f, selector)
	short := sealVersion("WNDG", 3, func(body []byte) []byte { return body[:len(body)-1] }(bodyOf(v.digest(long))))
	refuse(f, "shared sums that lack a byte", ops.Decompress, v.decompression(short), "corrupt")

	in, want := v.compression(withPayloads(params(compress.Stacked, length, 5), 6))
	table := make([][]byte, length)
	for _, e := range in.Payloads {
		table[e.Index] = e.Payload
	}
	var plan compress.Plan
	var kept bytes.Buffer
	check(plan.UnmarshalBinary(in.Plan))
	must(must(compress.PreparePayloads(context.Background(), owner, &plan, table)).WriteTo(&kept))
	in.Payloads = nil
	expect(f, "a kept table", ops.KeptTable, ops.TableCompression{Compression: in, Table: kept.Bytes()}, want)
	refuse(f, "a kept table with a flipped bit", ops.KeptTable, ops.TableCompression{Compression: in, Table: flipped(kept.Bytes(), kept.Len()/2)}, "corrupt")

	// Keys for private plans take 5 MB, so only a digest of theirs is stored.
	private := withPayloads(long, 200)
	private.Private, v.name = true, "private"
	in, _ = v.compression(private)
	record(f, "a private plan", ops.PlanRead, ops.Plan{Plan: in.Plan})
	refuse(f, "a private plan under ordinary keys", ops.Compress, in, "missing-key")
	v.serverKey = stored(must(owner.NewEvaluationKeys(must(compress.NewPlan(owner, private)))))
	v.digestCase(f, private)
}

func sharedCases(f *file) {
	parameters := must(bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: 10, LogQ: []int{50, 50, 50}, PlaintextModulus: 65537}))
	scheme := must(bfv.NewScheme(parameters, bfv.Options{Parties: 2, AllowInsecure: true}))
	request := params(compress.Syndrome, 3, 2)
	plan, whole := must(compress.NewPlan(scheme, request)), rlwe.NewSecretKey(parameters)
	in := ops.Opening{Scheme: stored(scheme), Seed: seed}
	var parties []bfv.Party
	var keyShares []*bfv.EvaluationKeys
	for index := range 2 {
		key := rlwe.NewKeyGenerator(parameters).GenSecretKeyNew()
		parameters.RingQ().Add(whole.Value.Q, key.Value.Q, whole.Value.Q)
		parties, in.SecretKeys = append(parties, must(bfv.NewParty(scheme, index, seed, key))), append(in.SecretKeys, must(scheme.MarshalSecretKey(key)))
		keyShares = append(keyShares, must(parties[index].NewKeyShare(plan)))
	}
	keys := must(bfv.AddKeyShares(scheme, keyShares...))
	digestOf := func(values ...uint64) *compress.Digest {
		return must(compress.Compress(context.Background(), must(bfv.NewServer(scheme, keys)), plan, must(scheme.Encrypt(whole, values))))
	}
	digest, want := digestOf(7, 0, 65536), nonZero([]uint64{7, 0, 65536})
	in.Keys, in.Digest = stored(keys), stored(digest)
	first, second := stored(must(request.Share(parties[0], digest))), stored(must(request.Share(parties[1], digest)))
	with := func(secretKeys []ops.Hex, shares ...ops.Hex) ops.Opening {
		opening := in
		opening.SecretKeys, opening.Shares = secretKeys, shares
		return opening
	}
	expect(f, "stored shares", ops.SharedOpen, with(nil, second, first), want)
	expect(f, "a fresh share and a stored one", ops.SharedOpen, with(in.SecretKeys[:1], second), want)
	refuse(f, "a missing share", ops.SharedOpen, with(nil, first), "incomplete")
	refuse(f, "a repeated share", ops.SharedOpen, with(nil, first, first), "overlap")
	refuse(f, "a share of another digest", ops.SharedOpen, with(nil, first, stored(must(request.Share(parties[1], digestOf(1))))), "mismatch")
	refuse(f, "a share made with another's secret", ops.SharedOpen, with(in.SecretKeys[1:], second), "wrong-key")
	refuseDamage(f, "a share", ops.SharedOpen, second, func(damaged ops.Hex) ops.Opening { return with(nil, first, damaged) })
}

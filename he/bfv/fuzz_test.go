package bfv_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/internal/wire"
)

// tampered overwrites part of the body of a sealed object, may cut or extend
// it, and seals it again, as a hostile party could. Patches keep the fuzzer's
// inputs small where the objects are not.
func tampered(sealed []byte, at uint32, patch []byte, resize int16) []byte {
	body := slices.Clone(sealed[wire.HeaderSize : len(sealed)-wire.ChecksumSize])
	copy(body[int(at%uint32(len(body))):], patch)
	body = append(body, make([]byte, max(0, resize))...)[:max(0, len(body)+int(resize))]
	return wire.Format{Magic: string(sealed[:wire.MagicSize]), Version: sealed[wire.MagicSize]}.Seal(body)
}

func FuzzUnmarshalScheme(f *testing.F) {
	sealed := must(newRig(small, 0).scheme.MarshalBinary())
	for at := range uint32(len(sealed) - wire.Overhead) {
		f.Add(at, []byte{byte(at)}, int16(0))
	}
	f.Fuzz(func(t *testing.T, at uint32, patch []byte, resize int16) {
		scheme, err := bfv.UnmarshalScheme(tampered(sealed, at, patch, resize), bfv.Options{AllowInsecure: true})
		if err != nil {
			return
		}
		again := must(bfv.UnmarshalScheme(must(scheme.MarshalBinary()), bfv.Options{AllowInsecure: true}))
		if !slices.Equal(again.Info().Encoding, scheme.Info().Encoding) {
			t.Fatal("the scheme changed on the wire")
		}
	})
}

func FuzzEvaluationKeys(f *testing.F) {
	r := newRig(small, 0)
	sealed := must(must(r.client.NewEvaluationKeys()).MarshalBinary())
	params := compress.Params{Length: 9, MaxNonZero: 1}
	want := r.sparse(rand.New(rand.NewPCG(1, 1)), params, 1, nil)
	plan, ciphertexts := must(compress.NewPlan(r.scheme, params)), r.encrypt(9, want)
	for _, at := range []uint32{0, 20, 100, 130, 5000} {
		f.Add(at, []byte{255, 255, 255, 255, 255, 255, 255, 255}, int16(0))
		f.Add(at, []byte{}, -int16(at))
	}
	f.Fuzz(func(t *testing.T, at uint32, patch []byte, resize int16) {
		var keys bfv.EvaluationKeys
		if keys.UnmarshalBinary(tampered(sealed, at, patch, resize)) != nil {
			return
		}
		server, err := bfv.NewServer(r.scheme, &keys)
		if err != nil {
			return
		}
		digest := must(compress.Compress(t.Context(), server, plan, ciphertexts))
		if _, err := r.open(digest); err == nil {
			r.expect(t, digest, want)
		}
	})
}

// A hostile server can send any vector, but no digest may crash the client or
// yield entries outside its own plan's order.
func FuzzDigest(f *testing.F) {
	r, random := newRig(small, 0), rand.New(rand.NewPCG(2, 2))
	var whole, halves [][]byte
	for _, code := range codes {
		params := compress.Params{Length: 1500, MaxNonZero: 2, PayloadBytes: 3, Code: code}
		payloads := randomPayloads(random, params.Length, 3)
		stream := must(compress.NewStream(r.server, must(compress.NewPlan(r.scheme, params)), compress.Options{Payloads: compress.NewPayloads(payloads)}))
		for position, ct := range r.encrypt(params.Length, r.sparse(random, params, 2, payloads)) {
			if err := stream.Add(f.Context(), position, ct); err != nil {
				f.Fatal(err)
			}
			list := []*[][]byte{&halves, &whole}[position]
			*list = append(*list, must(must(stream.Digest(f.Context())).MarshalBinary()))
		}
	}
	all := slices.Concat(whole, halves)
	for which := range all {
		for at := uint32(80); at < 220; at += 3 {
			f.Add(uint8(which), at, []byte{byte(at % 5)}, int16(0))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint32, patch []byte, resize int16) {
		digest := new(compress.Digest)
		if digest.UnmarshalBinary(tampered(all[int(which)%len(all)], at, patch, resize)) != nil {
			return
		}
		digest, err := compress.Merge(r.scheme, digest)
		if err != nil {
			return
		}
		entries, err := compress.Decompress(r.client, digest)
		for i, e := range entries {
			if err != nil || e.Value == 0 || e.Index < 0 || i > 0 && e.Index <= entries[i-1].Index {
				t.Fatalf("got %v, %v", entries, err)
			}
		}
	})
}

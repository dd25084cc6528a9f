package main

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

// someEntries returns count entries for a plan, spread from the first index to
// the last. The first has the largest value and the longest payload.
func someEntries(info he.Info, p compress.Params, count int) (entries []ops.Entry) {
	largest := uint64(1 << 16)
	if p.Selector {
		largest = 1
	} else if info.Field != nil {
		largest = info.Field.Max()
	}
	for i, v := range arbitraryUpTo("values", count, largest-1) {
		e := ops.Entry{Index: i * (p.Length - 1) / max(1, count-1), Value: v + 1}
		if i == 0 {
			e.Value = largest
		}
		e.Payload = arbitrary(fmt.Sprint("payload", i), p.PayloadBytes*(count-1-i)/max(1, count-1))
		if info.Record > 0 {
			e.Record = make([]uint64, info.Record)
			e.Record[i%info.Record], e.Record[info.Record-1], e.Value = e.Value, uint64(i+1), 0
		}
		entries = append(entries, e)
	}
	return entries
}

// clearVector returns the whole of a vector of count entries.
func clearVector(scheme he.Scheme, p compress.Params, count int) ops.ClearVector {
	blocks := (p.Length-1)/scheme.Info().Slots + 1
	return ops.ClearVector{Plan: newPlan(scheme, p), Seed: seed, Entries: someEntries(scheme.Info(), p, count), Ranges: []ops.Range{{0, blocks}}}
}

func clearCases(f *file) {
	roundTrip := func(name string, scheme he.Scheme, p compress.Params, count int) {
		in := clearVector(scheme, p, count)
		digest := record(f, name+": compress", ops.ClearCompress, in)
		expect(f, name+": decompress", ops.ClearDecompress, digest, ops.Entries{Entries: in.Entries})
	}
	usual, tiny := slotted(786433, 64), slotted(17, 8)
	records := must(ops.Clear{Field: gf(257, 1), Slots: 1, Record: 3}.New())
	for _, code := range codes {
		name, p := string(code), withFailureBits(params(code, 1000, 4), 20)
		roundTrip(name, usual, params(code, 1000, 4), 4)
		roundTrip(name+", no entries", usual, p, 0)
		roundTrip(name+", a selector", usual, asSelector(p), 4)
		roundTrip(name+", payloads", usual, withPayloads(p, 11), 3)
		roundTrip(name+", payloads in GF(17)", tiny, withPayloads(withFailureBits(params(code, 200, 2), 12), 3), 2)
		refuse(f, name+", far too many entries", ops.ClearDecompress, must(ops.ClearCompress.Do(clearVector(usual, p, 300))), "too-many")
		if code != compress.Syndrome {
			p = withFailureBits(params(code, 50, 3), 12)
			roundTrip(name+", records", records, p, 3)
			for _, over := range []ops.Field{gf(2, 1), gf(3, 2), gf(2, 64), gf(mersenne61, 1)} {
				roundTrip(name+", additive in "+fieldOf(over).String(), must(ops.NewAdditive(over)), withPayloads(p, 1), 3)
			}
		}
	}
	roundTrip("syndrome, a selector with locators in GF(17^2)", tiny, asSelector(params(compress.Syndrome, 100, 5)), 5)
	roundTrip("syndrome, a selector with t = p", tiny, asSelector(params(compress.Syndrome, 100, 17)), 17)
	mergeCases(f)
	invalidDigests(f)
}

func mergeCases(f *file) {
	in := clearVector(slotted(65537, 16), withPayloads(params(compress.Syndrome, 100, 3), 2), 3)
	shard := func(ranges ...ops.Range) ops.Hex {
		part := in
		part.Ranges = ranges
		return record(f, fmt.Sprint("the shard ", ranges), ops.ClearCompress, part).Digest
	}
	none, ends, low, high := shard(), shard(ops.Range{0, 1}, ops.Range{5, 7}), shard(ops.Range{1, 3}), shard(ops.Range{3, 5})
	middle, whole := ops.Digest{Digest: shard(ops.Range{1, 5})}, ops.Digest{Digest: shard(ops.Range{0, 7})}
	digests := func(all ...ops.Hex) ops.Digests { return ops.Digests{Digests: all} }
	expect(f, "merge two shards that touch", ops.ClearMerge, digests(high, low), middle)
	expect(f, "merge all shards", ops.ClearMerge, digests(low, none, ends, high), whole)
	expect(f, "merge a complete digest and an empty one", ops.ClearMerge, digests(none, whole.Digest), whole)
	refuse(f, "merge shards that overlap", ops.ClearMerge, digests(middle.Digest, high), "overlap")
	refuse(f, "merge shards of two plans", ops.ClearMerge, digests(low, edited(high, func(s *spec) { s.failureBits++ })), "mismatch")
	refuse(f, "merge shards of two seeds", ops.ClearMerge, digests(low, edited(high, func(s *spec) { s.rest[0]++ })), "mismatch")
	refuse(f, "merge shards of two keys", ops.ClearMerge, digests(low, edited(high, func(s *spec) { s.rest[keyAt]++ })), "wrong-key")
	refuse(f, "decompress a shard", ops.ClearDecompress, middle, "incomplete")
	in.Ranges = []ops.Range{{0, 2}, {1, 3}}
	refuse(f, "compress a ciphertext twice", ops.ClearCompress, in, "overlap")
}

func invalidDigests(f *file) {
	scheme := slotted(65537, 16)
	digestOf := func(scheme he.Scheme, p compress.Params) ops.Hex {
		return must(ops.ClearCompress.Do(clearVector(scheme, p, 2))).Digest
	}
	digest := func(data ops.Hex) ops.Digest { return ops.Digest{Digest: data} }
	refuseAll := func(sound ops.Hex, want string, faults ...fault) {
		for _, c := range faults {
			refuse(f, c.name, ops.ClearDecompress, digest(edited(sound, c.edit)), want)
		}
	}
	lastSum := func(s *spec) []byte { return s.rest[len(s.rest)-8:] }
	syndrome, matrix := digestOf(scheme, params(compress.Syndrome, 100, 2)), digestOf(scheme, params(compress.Guaranteed, 100, 2))
	refuseDamage(f, "a digest", ops.ClearDecompress, syndrome, digest)
	refuseAll(syndrome, "corrupt",
		fault{"a sum outside the field", func(s *spec) { copy(lastSum(s), []byte{1, 0, 1}) }},
		fault{"a selector whose max value is not 1", func(s *spec) { s.selector = 1 }},
		fault{"a max value outside the field", func(s *spec) { s.maxValue = 65537 }},
		fault{"a syndrome with no checks", func(s *spec) { s.rest, s.checks = s.rest[:len(s.rest)-8*int(s.checks)], 0 }},
		fault{"a syndrome under a scheme with no locators", func(s *spec) { s.encoding = numbers(65537, 1, 0, 0) }},
	)
	refuseAll(matrix, "corrupt",
		fault{"keys of no bits", func(s *spec) { s.keyBits = 0 }},
		fault{"keys of 241 bits", func(s *spec) { s.keyBits = 241 }},
		fault{"a matrix with too few columns", func(s *spec) { s.matrix = recipe(99, 2, 4, 0) }},
		fault{"a matrix that does not list", func(s *spec) { s.matrix = recipe(100, 3, 4, 0) }},
		fault{"more than 2^27 sums", func(s *spec) { s.code, s.rows = 0, []uint64{1 << 26} }},
	)
	refuseAll(syndrome, "wrong-key", fault{"a digest for another key", func(s *spec) { s.rest[keyAt]++ }})
	refuseAll(syndrome, "value-range", fault{"a value above the max value", func(s *spec) { s.maxValue = 65535 }})
	refuseAll(syndrome, "too-many",
		fault{"a check sum that does not hold", func(s *spec) { lastSum(s)[0]++ }},
		fault{"a locator past the length", func(s *spec) { s.length-- }},
	)
	for _, code := range codes {
		refuseAll(digestOf(scheme, withPayloads(withFailureBits(params(code, 100, 2), 12), 2)), "too-many",
			fault{string(code) + ", a payload's check sum that does not hold", func(s *spec) { lastSum(s)[0]++ }})
	}
	// Both sizes pack into two words of 16 bits.
	refuseAll(digestOf(scheme, withPayloads(params(compress.Syndrome, 100, 2), 3)), "too-many",
		fault{"a payload above the limit", func(s *spec) { s.payloadBytes = 2 }})
	refuseAll(digestOf(must(ops.NewAdditive(gf(257, 1))), params(compress.Guaranteed, 10, 2)), "corrupt",
		fault{"an additive sum that is no ciphertext", func(s *spec) { copy(lastSum(s), []byte{1, 1}) }})

	in := clearVector(scheme, asSelector(params(compress.Syndrome, 100, 2)), 2)
	in.Entries = slices.Concat(in.Entries[:1], []ops.Entry{{Index: 50, Value: 7}})
	refuse(f, "a selector's syndrome with the value 7", ops.ClearDecompress, must(ops.ClearCompress.Do(in)), "too-many")
}

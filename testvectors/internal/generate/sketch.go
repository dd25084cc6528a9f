package main

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

func clearOver(name ops.Field) ops.ClearScheme { return must(ops.Clear{Field: name, Slots: 1}.New()) }

// slotted returns a clear scheme with locators.
func slotted(p uint64, slots int) ops.ClearScheme {
	f, nonResidue := fieldOf(gf(p, 1)), uint64(2)
	for f.Pow(nonResidue, p/2) == 1 {
		nonResidue++
	}
	return must(ops.Clear{Field: gf(p, 1), Slots: slots, Psi: f.Pow(nonResidue, p/uint64(2*slots))}.New())
}

func params(code compress.Code, length, maxNonZero int) compress.Params {
	return compress.Params{Code: code, Length: length, MaxNonZero: maxNonZero}
}

func withPayloads(p compress.Params, bytes int) compress.Params {
	p.PayloadBytes = bytes
	return p
}

func withFailureBits(p compress.Params, bits int) compress.Params {
	p.FailureBits = bits
	return p
}

func asSelector(p compress.Params) compress.Params {
	p.Selector = true
	return p
}

func sketchCases(f *file) {
	columns := func(name string, plan ops.Hex, indices ...int) {
		for _, index := range indices {
			record(f, fmt.Sprintf("%s: entry %d", name, index), ops.SketchColumn, ops.Column{Plan: plan, Seed: seed, Index: index})
		}
	}
	usual := slotted(786433, 8192)
	rows := newPlan(usual, params(compress.Stacked, 1<<30, 50))
	columns("rows and keys", rows, 0, 1, 8192, 1<<30-1)
	columns("rows of width 1", edited(rows, func(s *spec) { s.rows = []uint64{1, 1, 2, 2, 1000} }), 0, 1, 2)
	columns("rows of a matrix", newPlan(usual, params(compress.Guaranteed, 1<<20, 3)), 0, 777777, 1<<20-1)
	columns("rows of a wider matrix", edited(newPlan(usual, params(compress.Guaranteed, 10, 2)), func(s *spec) { s.matrix = recipe(100, 2, 4, 0) }), 9)
	columns("keys of 240 bits", edited(rows, func(s *spec) { s.rows, s.keyBits = []uint64{2}, 240 }), 5)
	for _, name := range []ops.Field{gf(2, 1), gf(3, 2), gf(2, 32), gf(2, 64), gf(largestPrime, 1), gf(4294967291, 2)} {
		columns("keys and check sums in "+fieldOf(name).String(), newPlan(clearOver(name), withPayloads(params(compress.Guaranteed, 100, 1), 1)), 0, 99)
	}

	tags := newPlan(must(elgamal.NewScheme(elgamal.Ed25519)), params(compress.Stacked, 100000, 2))
	for _, bits := range []uint64{1, 32, 33, 63, 64, 126, 127, 256} {
		columns(fmt.Sprintf("tags of %d bits", bits), edited(tags, func(s *spec) { s.keyBits = bits }), 99999)
	}

	syndrome := func(length int) compress.Params { return withPayloads(params(compress.Syndrome, length, 3), 1) }
	columns("locators of one block", newPlan(usual, syndrome(5000)), 0, 4999)
	columns("locators of 96 blocks, the most in F_p", newPlan(usual, syndrome(786432)), 0, 8193, 786431)
	columns("locators of 97 blocks", newPlan(usual, syndrome(786433)), 0, 8193, 786432)
	columns("locators with the generator 2", newPlan(slotted(257, 8), syndrome(16)), 3, 15)
	columns("locators with the generator 3", newPlan(slotted(257, 8), syndrome(17)), 3, 16)
	columns("locators of 18 blocks, the most in GF(17^2)", newPlan(slotted(17, 8), syndrome(144)), 0, 135, 143)
	columns("locators of 19 blocks", newPlan(slotted(17, 8), syndrome(145)), 0, 8, 144)
	columns("locators of 2^22 blocks", newPlan(slotted(65537, 256), syndrome(1<<30)), 0, 123456789, 1<<30-1)
	columns("a selector with t below p", newPlan(slotted(17, 8), asSelector(params(compress.Syndrome, 40, 16))), 7)
	columns("a selector with t = p", newPlan(slotted(17, 8), asSelector(params(compress.Syndrome, 40, 17))), 7)
}

func payloadCases(f *file) {
	const longest = 13
	var plan ops.Hex
	for _, name := range []ops.Field{
		gf(2, 1), gf(3, 1), gf(17, 1), gf(2, 8), gf(257, 1), gf(3, 5), gf(65537, 1), gf(786433, 1), gf(2, 32), gf(mersenne61, 1), gf(2, 63), gf(2, 64),
	} {
		// The fewest cells, keys and check sums, so that little but the payload shows.
		plan = newPlan(clearOver(name), withFailureBits(withPayloads(params(compress.Guaranteed, 1, 1), longest), 1))
		for i, payload := range []ops.Hex{nil, {0, 0}, []byte("snowman!"), allOnes(longest)} {
			what := []string{"an empty payload", "two zeros", "eight bytes", "the longest payload"}[i]
			record(f, what+" in "+fieldOf(name).String(), ops.SketchColumn, ops.Column{Plan: plan, Seed: seed, Payload: payload})
		}
	}
	exact := newPlan(clearOver(gf(65537, 1)), withPayloads(params(compress.Guaranteed, 1, 1), 4))
	record(f, "a payload that fills its groups", ops.SketchColumn, ops.Column{Plan: exact, Seed: seed, Payload: allOnes(4)})
	refuse(f, "a payload that is too long", ops.SketchColumn, ops.Column{Plan: plan, Seed: seed, Payload: allOnes(longest + 1)}, "mismatch")
}

func planCases(f *file) {
	scheme := slotted(65537, 16)
	for _, code := range codes {
		p := withPayloads(params(code, 1000, 4), 20)
		p.MaxValue, p.NoiseBudget = 500, 60
		record(f, "a "+string(code)+" plan", ops.PlanRead, ops.Plan{Plan: newPlan(scheme, p)})
	}
	record(f, "an ElGamal plan", ops.PlanRead, ops.Plan{Plan: newPlan(must(elgamal.NewScheme(elgamal.P256)), asSelector(params(compress.Stacked, 1<<20, 50)))})

	sound := newPlan(scheme, params(compress.Stacked, 100, 1))
	plan := func(data ops.Hex) ops.Plan { return ops.Plan{Plan: data} }
	refuseDamage(f, "a plan", ops.PlanRead, sound, plan)
	for _, c := range []fault{
		{"no slots", func(s *spec) { s.slots = 0 }},
		{"a length of 0", func(s *spec) { s.length = 0 }},
		{"a length above 2^30", func(s *spec) { s.length = 1<<30 + 1 }},
		{"t above n", func(s *spec) { s.maxNonZero = 101 }},
		{"129 failure bits", func(s *spec) { s.failureBits = 129 }},
		{"payloads above 2^20 bytes", func(s *spec) { s.payloadBytes = 1<<20 + 1 }},
		{"a noise budget above 4096", func(s *spec) { s.noiseBudget = 4097 }},
		{"a selector flag of 2", func(s *spec) { s.selector = 2 }},
		{"code 3", func(s *spec) { s.code = 3 }},
		{"no rows", func(s *spec) { s.rows = nil }},
		{"a row of width 0", func(s *spec) { s.rows = []uint64{3, 0} }},
		{"more than 2^27 cells", func(s *spec) { s.rows = []uint64{1 << 27, 1} }},
		{"257 key bits", func(s *spec) { s.keyBits = 257 }},
		{"257 checks", func(s *spec) { s.checks = 257 }},
	} {
		refuse(f, c.name, ops.PlanRead, plan(edited(sound, c.edit)), "corrupt")
	}

	digestOf := func(ranges ...ops.Range) ops.Digest {
		return must(ops.ClearCompress.Do(ops.ClearVector{Plan: sound, Seed: seed, Ranges: ranges}))
	}
	header := func(missing ...ops.Range) ops.Header {
		return ops.Header{Scheme: "clear", Encoding: scheme.Info().Encoding, Missing: missing}
	}
	expect(f, "a complete digest", ops.DigestRead, digestOf(ops.Range{0, 7}), header())
	expect(f, "a digest with gaps", ops.DigestRead, digestOf(ops.Range{1, 3}, ops.Range{4, 5}), header(ops.Range{0, 1}, ops.Range{3, 4}, ops.Range{5, 7}))
	expect(f, "an empty digest", ops.DigestRead, digestOf(), header(ops.Range{0, 7}))
	refuse(f, "a plan in place of a digest", ops.DigestRead, ops.Digest{Digest: sound}, "corrupt")
	for _, c := range []struct {
		name   string
		ranges []uint64
	}{
		{"an empty range", []uint64{1, 2, 2}},
		{"a range past the end", []uint64{1, 0, 8}},
		{"ranges that touch", []uint64{2, 0, 3, 3, 7}},
		{"ranges out of order", []uint64{2, 4, 5, 0, 1}},
		{"more ranges than bytes", []uint64{1 << 40}},
	} {
		digest := edited(digestOf().Digest, func(s *spec) { s.rest = slices.Concat(s.rest[:rangesAt], numbers(c.ranges...), s.rest[rangesAt+1:]) })
		refuse(f, c.name, ops.DigestRead, ops.Digest{Digest: digest}, "corrupt")
	}
}

package main

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

const (
	mersenne61   = 1<<61 - 1
	largestPrime = 1<<62 - 57
)

func gf(p uint64, degree int) ops.Field { return ops.Field{P: p, Degree: degree} }

func fieldOf(name ops.Field) *field.Field { return must(field.New(name.P, name.Degree)) }

func wireCases(f *file) {
	envelope := func(data []byte) ops.Envelope { return ops.Envelope{Magic: "WNPL", Data: data} }
	body := arbitrary("body", 300)
	sound := seal("WNPL", body[:5])
	expect(f, "an empty body", ops.WireOpen, envelope(seal("WNPL")), ops.Body{})
	expect(f, "a body of 300 bytes", ops.WireOpen, envelope(seal("WNPL", body)), ops.Body{Body: body})
	refuse(f, "no bytes", ops.WireOpen, envelope(nil), "corrupt")
	refuse(f, "half a header", ops.WireOpen, envelope(sound[:6]), "corrupt")
	refuse(f, "another magic", ops.WireOpen, envelope(seal("WNDG", body[:5])), "corrupt")
	refuse(f, "a byte too few", ops.WireOpen, envelope(sound[:len(sound)-1]), "corrupt")
	refuse(f, "a byte too many", ops.WireOpen, envelope(slices.Concat(sound, []byte{0})), "corrupt")
	refuse(f, "a length of 2^32 - 1", ops.WireOpen, envelope(slices.Concat(sound[:5], allOnes(4), sound[9:])), "corrupt")
	refuse(f, "a flipped bit in the version", ops.WireOpen, envelope(flipped(sound, 4)), "corrupt")
	refuse(f, "a flipped bit in the body", ops.WireOpen, envelope(flipped(sound, 10)), "corrupt")
	refuse(f, "a flipped bit in the checksum", ops.WireOpen, envelope(flipped(sound, len(sound)-1)), "corrupt")
	refuse(f, "version 0", ops.WireOpen, envelope(sealVersion("WNPL", 0, nil)), "version")
	refuse(f, "version 2", ops.WireOpen, envelope(sealVersion("WNPL", 2, nil)), "version")

	values := []uint64{0, 1, 127, 128, 300, 1 << 32, 1 << 63, math.MaxUint64}
	expect(f, "numbers", ops.WireNumbers, ops.Data{Data: numbers(values...)}, ops.Numbers{Numbers: values})
	refuse(f, "a number cut short", ops.WireNumbers, ops.Data{Data: []byte{0x80}}, "corrupt")
	refuse(f, "a number not in its shortest form", ops.WireNumbers, ops.Data{Data: []byte{0x81, 0}}, "corrupt")
	refuse(f, "a number above 2^64", ops.WireNumbers, ops.Data{Data: append(allOnes(9), 2)}, "corrupt")

	for _, width := range []int{1, 7, 23, 50, 64} {
		values := arbitraryUpTo("packed", 11, math.MaxUint64>>(64-width))
		in := ops.Packed{Data: wire.AppendPacked(nil, values, width), Count: len(values), Width: width}
		expect(f, fmt.Sprintf("values of %d bits", width), ops.WirePacked, in, ops.Values[uint64]{Values: values})
	}
	refuse(f, "a padding bit", ops.WirePacked, ops.Packed{Data: []byte{0, 0x80}, Count: 3, Width: 5}, "corrupt")
	refuse(f, "values cut short", ops.WirePacked, ops.Packed{Data: []byte{0}, Count: 3, Width: 5}, "corrupt")
}

func fieldCases(f *file) {
	for _, name := range []ops.Field{
		gf(2, 1), gf(65537, 1), gf(786433, 1), gf(largestPrime, 1), gf(2, 2), gf(2, 8), gf(2, 16), gf(2, 32), gf(2, 63), gf(2, 64),
		gf(3, 2), gf(3, 5), gf(3, 40), gf(7, 4), gf(17, 3), gf(65537, 2), gf(65537, 3), gf(786433, 3), gf(4294967291, 2),
	} {
		largest, label := fieldOf(name).Max(), fieldOf(name).String()
		record(f, "the modulus of "+label, ops.FieldModulus, name)
		record(f, "arithmetic in "+label, ops.FieldArithmetic, ops.Operands{
			Field: name,
			A:     append(arbitraryUpTo("a", 4, largest), 0, 1, largest),
			B:     append(arbitraryUpTo("b", 4, largest), largest, largest, largest),
		})
	}
	refuse(f, "a characteristic that is not prime", ops.FieldModulus, gf(65535, 1), "params")
	refuse(f, "a prime above 2^62", ops.FieldModulus, gf(1<<62+135, 1), "params")
	refuse(f, "degree 0", ops.FieldModulus, gf(2, 0), "params")
	refuse(f, "more than 2^64 elements", ops.FieldModulus, gf(3, 41), "params")
}

func prfCases(f *file) {
	for _, label := range []string{"", "rows", "keys", "checks", "prvector/70"} {
		record(f, "the key for '"+label+"'", ops.PRFDerive, ops.Derivation{Key: seed, Label: label})
	}
	inputs := []ops.Hex{{}, []byte("snowman"), arbitrary("input", 15), arbitrary("input", 16), flipped(arbitrary("input", 16), 15), arbitrary("input", 200)}
	for _, size := range []string{"1", "2", "28", "0x100000000", "0x100000001", "0xffffffffffffffff", "0x10000000000000000", "0x7fffffffffffffffffffffffffffffff"} {
		parsed, _ := new(big.Int).SetString(size, 0)
		record(f, "Eval into "+size, ops.PRFEval, ops.Evaluation{Key: seed, Size: parsed, Inputs: inputs})
	}
	refuse(f, "Eval into nothing", ops.PRFEval, ops.Evaluation{Key: seed, Size: new(big.Int), Inputs: inputs[:1]}, "params")
	expect(f, "the example of the manual", ops.PRFAt, ops.Counters{Size: 28, Count: 6}, ops.Values[uint64]{Values: []uint64{9, 22, 22, 3, 2, 17}})
	for _, size := range []uint64{3, 786433, 1 << 32, 1<<32 + 1, 1 << 62} {
		record(f, fmt.Sprintf("At into %d, from an odd index", size), ops.PRFAt, ops.Counters{Key: seed, Size: size, Stream: 5, Start: 1<<32 - 3, Count: 8})
		record(f, fmt.Sprintf("At into %d, at the last indices", size), ops.PRFAt, ops.Counters{Key: seed, Size: size, Stream: math.MaxUint64, Start: math.MaxUint64 - 2, Count: 3})
	}
	record(f, "a long run", ops.PRFAt, ops.Counters{Key: seed, Size: 28, Stream: 1, Start: 1, Count: 600})
}

func vectorCases(f *file) {
	record(f, "the example of the manual", ops.VectorEntry, ops.VectorIndices{Vector: ops.Vector{Field: gf(786433, 1), Bits: 70, Length: 2000}, Indices: []int{1234}})
	for _, c := range []struct {
		field ops.Field
		bits  int
	}{
		{gf(2, 1), 1}, {gf(3, 2), 7}, {gf(2, 1), 16}, {gf(17, 1), 39}, {gf(2, 8), 40}, {gf(65537, 1), 64}, {gf(2, 64), 64},
		{gf(786433, 1), 78}, {gf(2, 64), 129}, {gf(65537, 2), 161}, {gf(largestPrime, 1), 239}, {gf(mersenne61, 1), 240},
	} {
		vector := ops.Vector{Seed: seed, Field: c.field, Bits: c.bits, Length: 1 << min(c.bits, 30)}
		name, indices := fmt.Sprintf("%d bits in %s", c.bits, fieldOf(c.field)), []int{0, 1, vector.Length / 3, vector.Length - 1}
		entries := record(f, "entries of "+name, ops.VectorEntry, ops.VectorIndices{Vector: vector, Indices: indices}).Entries
		// With one entry fewer, the last is refused, as is one of a word too many.
		vector.Length--
		entries, indices[3] = append(entries, append(slices.Clone(entries[0]), 0)), -1
		if indices[1] == vector.Length {
			indices[1] = -1
		}
		expect(f, "indices of "+name, ops.VectorIndex, ops.VectorEntries{Vector: vector, Entries: entries}, ops.Indices{Indices: append(indices, -1)})
	}
	small := ops.Vector{Seed: seed, Field: gf(17, 1), Bits: 8, Length: 256}
	expect(f, "a word outside the field, and 2^8", ops.VectorIndex, ops.VectorEntries{Vector: small, Entries: [][]uint64{{17, 0}, {1, 15}}}, ops.Indices{Indices: []int{-1, -1}})
	for _, c := range []struct {
		name         string
		bits, length int
	}{{"no bits", 0, 1}, {"241 bits", 241, 1}, {"no entries", 8, 0}, {"more than 2^bits entries", 8, 257}} {
		small.Bits, small.Length = c.bits, c.length
		refuse(f, c.name, ops.VectorEntry, ops.VectorIndices{Vector: small, Indices: []int{0}}, "params")
	}
}

func kwiseCases(f *file) {
	family := func(independence int, size uint64, keySize, functions int) ops.Family {
		// A degree is never more than a few above keySize/7.
		words := 2 * functions * (1 + max(0, independence-1)*(keySize/7+3))
		return ops.Family{
			Independence: independence, Range: size, KeySize: keySize, Functions: functions, Random: arbitrary("coefficients", 8*words),
			Keys: []ops.Hex{make([]byte, keySize), arbitrary("key", keySize), allOnes(keySize)},
		}
	}
	record(f, "a constant", ops.KwiseHash, family(1, 1000, 8, 2))
	record(f, "degree 1", ops.KwiseHash, family(2, 1000, 7, 1))
	record(f, "integer keys", ops.KwiseHash, family(5, 87, 8, 3))
	record(f, "the largest range of one part", ops.KwiseHash, family(3, 1<<32, 16, 2))
	record(f, "the least range of two parts", ops.KwiseHash, family(3, 1<<32+1, 16, 2))
	record(f, "degree 4 is passed over", ops.KwiseHash, family(4, math.MaxUint64, 28, 1))
	record(f, "degrees 19 and 20 are passed over", ops.KwiseHash, family(3, 1<<20, 128, 1))
	skipping := family(2, 1000, 8, 1)
	skipping.Random = slices.Concat(skipping.Random[:8], allOnes(8), skipping.Random[8:])
	record(f, "a word equal to p is skipped", ops.KwiseHash, skipping)
	refuse(f, "independence 0", ops.KwiseHash, family(0, 1000, 8, 1), "params")
	refuse(f, "an empty range", ops.KwiseHash, family(2, 0, 8, 1), "params")
	skipping.Keys = []ops.Hex{{1, 2, 3}}
	refuse(f, "a key of another size", ops.KwiseHash, skipping, "params")
}

package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

// sample returns ascending elements below n: all of them if there are at most
// count, and otherwise the first, the last and some between.
func sample(n uint64, count int) (elements []uint64) {
	if n > uint64(count) {
		elements = append(arbitraryUpTo("elements", max(0, count-2), n-1), n-1, 0)[:count]
		slices.Sort(elements)
		return slices.Compact(elements)
	}
	for x := range n {
		elements = append(elements, x)
	}
	return elements
}

func recipe(values ...uint64) ops.Hex { return seal("WNGM", numbers(values...)) }

func matrixCases(f *file) {
	// A recipe is n, d, and then the kind, the pad and the arguments.
	for _, c := range []struct {
		name   string
		recipe []uint64
	}{
		{"ones", []uint64{5, 1, 1, 0}},
		{"identity, with two rows of ones", []uint64{6, 6, 2, 2}},
		{"repetition", []uint64{7, 6, 3, 0}},
		{"binary", []uint64{16, 2, 4, 0}},
		{"binary, for 2^64 - 1 elements", []uint64{math.MaxUint64, 2, 4, 0}},
		{"subsets", []uint64{35, 2, 5, 0, 3}},
		{"subsets, for 2^40 elements", []uint64{1 << 40, 2, 5, 0, 9}},
		{"bipartite", []uint64{27, 3, 6, 0}},
		{"b", []uint64{54, 3, 7, 0}},
		{"b, for 2^64 - 1 elements", []uint64{math.MaxUint64, 3, 7, 0}},
		{"hamming", []uint64{32, 3, 8, 0}},
		{"hamming, for 3 elements", []uint64{3, 3, 8, 0}},
		{"simplex", []uint64{31, 15, 9, 0}},
		{"simplex, sized by d", []uint64{12, 9, 9, 0}},
		{"bch", []uint64{1000, 4, 10, 0}},
		{"steiner, on 15 points", []uint64{35, 3, 11, 0}},
		{"steiner, on 19 points", []uint64{57, 3, 11, 0}},
		{"latin", []uint64{63, 5, 12, 1}},
		{"array", []uint64{49, 7, 13, 0, 7}},
		{"ols, over GF(8)", []uint64{60, 5, 14, 0, 8}},
		{"polynomial, over GF(9)", []uint64{700, 4, 15, 0, 9, 3}},
		{"polynomial, over GF(31)", []uint64{1 << 24, 6, 15, 0, 31, 5}},
		{"design, lines and unit circles", []uint64{68, 3, 16, 0, 4, 2}},
		{"design, of odd degree", []uint64{819, 2, 16, 0, 3, 3}},
		{"design, with every kind of block", []uint64{22140, 2, 16, 0, 3, 4}},
		{"design, with several poles", []uint64{5456, 2, 16, 0, 2, 5}},
		{"design, over GF(4)", []uint64{279616, 3, 16, 0, 4, 4}},
		{"egh", []uint64{1000, 3, 17, 0}},
		{"a, of binary over b", []uint64{100, 3, 19, 0, 4, 4, 0, 7, 0}},
		{"c, with a part that stands twice", []uint64{4, 4, 20, 1, 2, 2, 0, 0, 0}},
	} {
		const mostColumns = 70
		count := mostColumns
		if c.recipe[0] > 1<<32 {
			count = 8
		}
		record(f, c.name, ops.MatrixColumns, ops.Matrix{Matrix: recipe(c.recipe...), Elements: sample(c.recipe[0], count)})
	}
	for _, p := range []guaranteed.Params{
		{Universe: 12, List: 3, Construction: guaranteed.Covering},
		{Universe: 1024, List: 15, Construction: guaranteed.RecursiveA},
		{Universe: 1 << 32, List: 6, Construction: guaranteed.RecursiveA},
		{Universe: 100000, List: 5, Weight: 12, Construction: guaranteed.RecursiveC},
	} {
		name := fmt.Sprintf("%s, as chosen for %d of %d", p.Construction, p.List, p.Universe)
		record(f, name, ops.MatrixColumns, ops.Matrix{Matrix: stored(must(guaranteed.NewMatrix(p))), Elements: sample(p.Universe, 12)})
	}

	matrix := func(data ops.Hex) ops.Matrix { return ops.Matrix{Matrix: data} }
	refuseDamage(f, "a matrix", ops.MatrixColumns, recipe(16, 2, 4, 0), matrix)
	for _, c := range []struct {
		name   string
		recipe []uint64
	}{
		{"no columns", []uint64{0, 1, 1, 0}},
		{"d above n", []uint64{3, 4, 2, 0}},
		{"an unknown kind", []uint64{16, 2, 21, 0}},
		{"binary for d = 3", []uint64{16, 3, 4, 0}},
		{"a pad with no weight", []uint64{16, 2, 4, 1}},
		{"more than 2^26 rows", []uint64{1<<26 + 1, 2, 2, 0}},
		{"an array code modulo 9", []uint64{49, 5, 13, 0, 9}},
		{"an array code with q below k", []uint64{9, 7, 13, 0, 3}},
		{"polynomials over no field", []uint64{100, 2, 15, 0, 6, 3}},
		{"a design with too few blocks", []uint64{69, 3, 16, 0, 4, 2}},
		{"a part that has not ended", []uint64{100, 3, 19, 0, 4, 0, 0, 7, 0}},
		{"a repeated part of another d", []uint64{100, 3, 19, 0, 4, 4, 0, 0, 0}},
		{"c of parts with no weight", []uint64{100, 3, 20, 0, 4, 4, 0, 7, 0}},
		{"a covering array that lacks a pattern", []uint64{2, 2, 18, 4, 0b00_10_01_00}},
	} {
		refuse(f, c.name, ops.MatrixColumns, matrix(recipe(c.recipe...)), "corrupt")
	}
}

func guaranteedCases(f *file) {
	empty := func(p guaranteed.TableParams) ops.Hex {
		p.Seed = seed
		return stored(must(guaranteed.NewTable(p)))
	}
	for _, p := range []guaranteed.TableParams{
		{Scheme: guaranteed.SchemeStandard, Universe: 100, List: 3},
		{Scheme: guaranteed.SchemeStandard, Universe: 64, List: 1},
		{Scheme: guaranteed.SchemeShort, Universe: 5000, List: 6, CheckBits: 13},
		{Scheme: guaranteed.SchemeShort, Universe: 300, List: 4, Weight: 3},
		{Scheme: guaranteed.SchemeExtended, Universe: 256, List: 3},
		{Scheme: guaranteed.SchemeExtended, Universe: 1000, List: 4},
		{Scheme: guaranteed.SchemeOneBit, Universe: 1000, List: 3},
		{Scheme: guaranteed.SchemeOneBit, Universe: 1000, List: 3, Weight: 4},
		{Scheme: guaranteed.SchemeBCH, Universe: 256, List: 5, Weight: 7},
		{Scheme: guaranteed.SchemeBCH, Universe: math.MaxUint64, List: 8, CheckBits: 128},
		{Scheme: guaranteed.SchemeOneCell, Universe: 4096, List: 2},
		{Scheme: guaranteed.SchemeOneCell, Universe: 500, List: 3, Weight: 3},
		{Scheme: guaranteed.SchemeStaircase, Universe: 4096, List: 4},
		{Scheme: guaranteed.SchemeStaircase, Universe: 4000, List: 5, Weight: 4},
		{Scheme: guaranteed.SchemeChords, Universe: 1 << 14, List: 4},
	} {
		name, set := fmt.Sprintf("%s, %d of %d at weight %d", p.Scheme, p.List, p.Universe, p.Weight), sample(p.Universe, p.List)
		table := record(f, name+": insert", ops.GuaranteedUpdate, ops.Update{Table: empty(p), Insert: set})
		expect(f, name+": list", ops.GuaranteedList, table, ops.Elements{Elements: set})
		record(f, name+": overfill and delete", ops.GuaranteedUpdate, ops.Update{Table: empty(p), Insert: sample(p.Universe, 40), Delete: sample(p.Universe, 6)})
	}

	table := func(data ops.Hex) ops.Table { return ops.Table{Table: data} }
	standard := empty(guaranteed.TableParams{Scheme: guaranteed.SchemeStandard, Universe: 20, List: 3})
	expect(f, "an empty table", ops.GuaranteedList, table(standard), ops.Elements{})
	refuse(f, "an element outside the universe", ops.GuaranteedUpdate, ops.Update{Table: standard, Insert: []uint64{20}}, "params")
	refuse(f, "an element inserted twice", ops.GuaranteedList, must(ops.GuaranteedUpdate.Do(ops.Update{Table: standard, Insert: []uint64{5, 5}})), "overflow")
	// A header is the scheme, n, d, the weight, the size and the check bits.
	refuse(f, "the checksum of no set", ops.GuaranteedList, table(seal("WNGT", numbers(1, 20, 2, 0, 0, 128), seed[:], allOnes(16), []byte{0, 0})), "overflow")
	refuse(f, "a matrix of the caller's own", ops.GuaranteedUpdate, ops.Update{Table: seal("WNGT", numbers(8, 4, 2, 0, 4, 0, 0), arbitrary("fingerprint", 8), []byte{0, 0})}, "params")
	update := func(data ops.Hex) ops.Update { return ops.Update{Table: data} }
	refuseDamage(f, "a table", ops.GuaranteedUpdate, standard, update)
	for _, c := range []struct {
		name string
		body [][]byte
	}{
		{"scheme 9", [][]byte{numbers(9, 20, 2, 0, 0, 0), {0, 0}}},
		{"onebit for d = 4", [][]byte{numbers(5, 16, 4, 0, 0, 0), {0, 0, 0, 0}}},
		{"bch with a size", [][]byte{numbers(1, 20, 2, 0, 1, 0), {0, 0}}},
		{"onecell with keys wider than an element", [][]byte{numbers(2, 14, 2, 0, 3, 0), {0, 0}}},
		{"a padding bit after the keys", [][]byte{numbers(1, 20, 2, 0, 0, 0), {0, 0x80}}},
		{"a padding bit in the checksum", [][]byte{numbers(1, 20, 2, 0, 0, 3), seed[:], {8, 0, 0}}},
		{"a recipe for a smaller d", [][]byte{numbers(8, 4, 3, 1, 4, 0, 1, 4, 2, 2, 0), {0, 0}}},
		{"2^26 cells and no bytes for them", [][]byte{numbers(8, 1<<26, 2, 1, 1<<26, 0, 1, 1<<26, 2, 2, 0)}},
	} {
		refuse(f, c.name, ops.GuaranteedUpdate, update(seal("WNGT", c.body...)), "corrupt")
	}
}

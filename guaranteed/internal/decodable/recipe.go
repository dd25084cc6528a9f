// Package decodable builds binary matrices in which no set of at most d columns
// is a stopping set, after "Invertible Bloom Lookup Tables with Listing
// Guarantees" by Mizrahi, Bar-Lev, Yaakobi and Rottenstreich.
//
// [Choose] searches among recipes, which know their sizes without being built.
// What a recipe means is frozen; which one Choose returns is not.
package decodable

// Limits on every recipe.
const (
	MaxRows = 1 << 26
	MaxList = 1 << 20
)

// A Kind is a construction. The numbers are stored in recipes.
type Kind int

// The constructions. Where rows tie, the chooser takes the earlier one.
const (
	Any Kind = iota
	Ones
	Identity
	Repetition
	Binary
	Subsets
	Bipartite
	RecursiveB
	Hamming
	Simplex
	BCH
	Steiner
	Latin
	Array
	OLS
	Polynomial
	Design
	EGH
	Covering
	RecursiveA
	RecursiveC
	// Kinds is one more than the last Kind.
	Kinds
)

// A Spec is what a matrix must serve.
type Spec struct {
	N      uint64 // columns, at least 1
	D      int    // no stopping set is this small; from 1 to N
	Weight int    // ones in every column, or 0 for any
}

// within returns the spec for fewer columns or smaller sets.
func within(n uint64, d, weight int) Spec { return Spec{n, int(min(n, uint64(d))), weight} }

// args are the numbers that a construction needs beside N and D.
type args [2]uint64

// A Recipe says how to build one matrix. It does not change once made, and
// recipes share their parts.
type Recipe struct {
	Spec
	Kind Kind
	Rows int

	args        args
	pad         int     // rows of ones at the bottom, which raise the weight
	top, bottom *Recipe // the parts of a recursion
	array       []byte  // a covering array's bits
}

// A shape is a matrix's rows and, if all of its columns agree, their weight.
// The zero shape says that there is no such matrix.
type shape struct{ rows, weight uint64 }

// A family is a construction that is built from no other.
type family struct {
	name   string
	serves string
	// arity is how many args a recipe stores.
	arity int
	// propose offers args that may serve s in fewer than limit rows. It is
	// nil where there are no args.
	propose func(s Spec, limit uint64, try func(args))
	// measure alone decides whether args serve n and d. It takes any args.
	measure func(n uint64, d int, a args) shape
	build   func(b *builder, r *Recipe) (columns, error)
}

var families = [Kinds]family{
	Ones:       {"ones", "List 1, with any weight", 0, nil, measureOnes, buildOnes},
	Identity:   {"identity", "any List and weight, with a row for each element", 0, nil, measureIdentity, buildIdentity},
	Repetition: {"repetition", "any List below Universe, with no fixed weight, in Universe-1 rows", 0, nil, measureRepetition, buildRepetition},
	Binary:     {"binary", "List up to 2, with no fixed weight", 0, nil, measureBinary, buildBinary},
	Subsets:    {"subsets", "List up to 2, with any weight", 1, proposeSubsets, measureSubsets, buildSubsets},
	Bipartite:  {"bipartite", "List up to 3, with weight 2 or more", 0, nil, measureBipartite, buildBipartite},
	RecursiveB: {"b", "List up to 3, with no fixed weight", 0, nil, measureB, buildB},
	Hamming:    {"hamming", "List up to 3, with no fixed weight", 0, nil, measureHamming, buildHamming},
	Simplex:    {"simplex", "any List, with no fixed weight, in 2^l-l-1 rows for Universe < 2^l and List < 2^(l-1)", 0, nil, measureSimplex, buildSimplex},
	BCH:        {"bch", "List up to 4, with weight 2*ceil(log2(Universe)) or more", 0, nil, measureBCH, buildBCH},
	Steiner:    {"steiner", "List up to 3, with weight 3 or more", 0, nil, measureSteiner, buildSteiner},
	Latin:      {"latin", "List up to 5, with weight 3 or more", 0, nil, measureLatin, buildLatin},
	Array:      {"array", "List up to 7, with weight above List/2", 1, proposeArray, measureArray, buildArray},
	OLS:        {"ols", "any List, with weight List or more", 1, proposeOLS, measureOLS, buildOLS},
	Polynomial: {"polynomial", "any List, with weight List or more", 2, proposePolynomial, measurePolynomial, buildPolynomial},
	Design:     {"design", "List up to 257, with weight q+1 or more for a prime power q >= 2*List-2, in up to 2^18+1 rows", 2, proposeDesign, measureDesign, buildDesign},
	EGH:        {"egh", "any List, with a weight no lower than the count of primes whose product passes (Universe-1)^(List-1)", 0, nil, measureEGH, buildEGH},
	Covering:   {name: "covering", serves: "List up to 6, with no fixed weight, where Universe <= 1024 and there are at most 2^17 sets of List elements"},
	RecursiveA: {name: "a", serves: "any List, with no fixed weight"},
	RecursiveC: {name: "c", serves: "any List, with a Weight that is given"},
}

// Name returns what users call the construction.
func (k Kind) Name() string { return families[k].name }

// Serves says which parameters the construction serves.
func (k Kind) Serves() string { return families[k].serves }

// parts returns the specs, without weights, of the two parts of a recursion
// that cuts s into blocks.
func parts(s Spec, blocks uint64) (top, bottom Spec) {
	width := CeilDiv(s.N, blocks)
	return within(width, s.D/2, 0), within(width, s.D, 0)
}

// stack returns the shape of blocks copies of top, on a diagonal, over as many
// of bottom, side by side.
func stack(blocks uint64, top, bottom *Recipe) shape {
	s := shape{rows: satAdd(satMul(blocks, uint64(top.Rows)), uint64(bottom.Rows))}
	if top.Weight > 0 && bottom.Weight > 0 {
		s.weight = uint64(top.Weight + bottom.Weight)
	}
	return s
}

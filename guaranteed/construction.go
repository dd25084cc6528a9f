package guaranteed

import (
	"fmt"

	"github.com/winnow/winnow/guaranteed/internal/decodable"
)

// A Construction names a way to make a matrix. The empty name picks whichever
// has the fewest rows.
type Construction string

// The constructions, for a universe of n and sets of at most d. One that has a
// weight serves any higher Weight too, with a row more for each step.
const (
	Ones       Construction = "ones"       // d = 1, in one row
	Identity   Construction = "identity"   // any d, weight 1, n rows
	Repetition Construction = "repetition" // d < n, in n-1 rows
	Binary     Construction = "binary"     // d ≤ 2, in ⌈log₂(n+1)⌉ rows
	Subsets    Construction = "subsets"    // d ≤ 2, any weight k, the least m rows with C(m, k) ≥ n
	Bipartite  Construction = "bipartite"  // d ≤ 3, weight 2, in ⌈2√n⌉ rows
	Hamming    Construction = "hamming"    // extended Hamming codes: d ≤ 3, in 2⌈log₂ n⌉-1 rows
	Simplex    Construction = "simplex"    // n < 2^l and d < 2^(l-1), in 2^l-l-1 rows
	BCH        Construction = "bch"        // a BCH code and its complement: d ≤ 4, in 4⌈log₂ n⌉ rows
	Steiner    Construction = "steiner"    // Steiner triple systems: d ≤ 3, weight 3, about √(6n) rows
	Latin      Construction = "latin"      // Latin-square LDPC codes: d ≤ 5, weight 3, about √(6n) rows
	Array      Construction = "array"      // array codes: d < 2k at weight k ≤ 4, about k√n rows
	OLS        Construction = "ols"        // orthogonal Latin squares: any d, weight d, about d√n rows
	Polynomial Construction = "polynomial" // Reed–Solomon codewords: any d, about (d·log n/log(d·log n))² rows
	Design     Construction = "design"     // Steiner 3-designs: weight q+1 ≥ 2d-1, about q·∛n rows or more
	EGH        Construction = "egh"        // residues modulo the first primes: any d
	Covering   Construction = "covering"   // covering arrays: d ≤ 6, and n ≤ 93 at d = 3
	RecursiveA Construction = "a"          // Construction A: any d, no fixed weight
	RecursiveB Construction = "b"          // Construction B: d ≤ 3, in about 1.89·log₂ n rows
	RecursiveC Construction = "c"          // Construction C: any d, at the given Weight
	// RecursiveAB is Construction A started from Construction B, which it takes
	// wherever d ≤ 3. The matrix calls itself RecursiveA or RecursiveB.
	RecursiveAB Construction = "ab"
)

// Constructions returns the name of every construction.
func Constructions() []Construction {
	var names []Construction
	for kind := decodable.Any + 1; kind < decodable.Kinds; kind++ {
		names = append(names, Construction(kind.Name()))
	}
	return append(names, RecursiveAB)
}

func (c Construction) kind() (decodable.Kind, error) {
	if c == RecursiveAB {
		return decodable.RecursiveA, nil
	}
	for kind := range decodable.Kinds {
		if kind.Name() == string(c) {
			return kind, nil
		}
	}
	return 0, fmt.Errorf("%w: there is no construction %q; the names are %v", ErrParams, c, Constructions())
}

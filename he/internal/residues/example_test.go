package residues_test

import (
	"fmt"

	"github.com/winnow/winnow/he/internal/residues"
)

func Example() {
	poly := [][]uint64{{0, 1, 2, 16}, {3, 4, 5, 41}}
	fmt.Println(residues.Check(poly[:1], []uint64{17, 41}, 4))
	fmt.Println(residues.Check(poly, []uint64{17, 41}, 4))
	// Output:
	// <nil>
	// mismatched parameters: it has a residue that is not below the prime 41
}

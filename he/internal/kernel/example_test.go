package kernel_test

import (
	"fmt"

	"github.com/winnow/winnow/he/internal/kernel"
)

// Multiply 1 + 2X by 3 + X³, modulo X⁴ + 1 and 17.
func Example() {
	m := kernel.NewModulus(17)
	ntt := kernel.NewNTT(m, 2, 2) // 2 has order 8
	f, g := []uint64{1, 2, 0, 0}, []uint64{3, 0, 0, 1}
	ntt.Forward(f, f)
	ntt.Forward(g, g)
	m.MulVec(f, f, g)
	ntt.Inverse(f, f, 1)
	fmt.Println(f)
	// Output: [1 6 0 1]
}

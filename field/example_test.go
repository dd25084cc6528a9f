package field_test

import (
	"fmt"
	"log"

	"github.com/winnow/winnow/field"
)

func Example() {
	f, err := field.New(3, 2)
	if err != nil {
		log.Fatal(err)
	}
	const x = 3 // the digits 1 and 0 in base 3
	fmt.Println(f, "modulo", f.Modulus())
	fmt.Println("x² =", f.Mul(x, x))
	fmt.Println("1/x =", f.Inv(x))
	// Output:
	// GF(3^2) modulo [1 0 1]
	// x² = 2
	// 1/x = 6
}

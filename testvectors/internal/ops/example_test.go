package ops_test

import (
	"fmt"

	"github.com/winnow/winnow/testvectors/internal/ops"
)

func Example() {
	output, _ := ops.Run("field.modulus", []byte(`{"p": 65537, "degree": 2}`))
	_, err := ops.Run("field.modulus", []byte(`{"p": 6, "degree": 1}`))
	fmt.Println(string(output), ops.ErrorName(err))
	// Output: {"modulus":[3,0,1]} params
}

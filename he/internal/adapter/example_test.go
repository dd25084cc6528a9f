package adapter_test

import (
	"fmt"

	"github.com/winnow/winnow/he/internal/adapter"
)

func ExampleDefaults_Rescalings() {
	fmt.Println(adapter.Defaults{}.Rescalings(), adapter.Defaults{PlaintextModulus: 0x7ffffffffcc0001}.Rescalings())
	// Output: 1 2
}

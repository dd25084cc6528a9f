package secret_test

import (
	"fmt"
	"strings"

	"github.com/winnow/winnow/internal/secret"
)

func Example() {
	account := struct{ key secret.Box[string] }{secret.Hide("sesame")}
	fmt.Println(strings.Contains(fmt.Sprintf("%#v", account), "sesame"), account.key.Get())
	// Output: false sesame
}

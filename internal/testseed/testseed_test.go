package testseed_test

import (
	"flag"
	"fmt"
	"testing"

	_ "pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

// After TestMain has called Main, rapid's seed is never its random default.
func Example() {
	fmt.Println(flag.Lookup("rapid.seed").Value.String() != "0")
	// Output: true
}

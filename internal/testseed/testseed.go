// Package testseed makes property tests repeatable.
package testseed

import (
	"flag"
	"log"
	"testing"
)

// Main runs a package's tests with a fixed seed for rapid. The -rapid.seed
// flag still overrides it.
func Main(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatalf("testseed: the tests must import rapid: %v", err)
		}
	}
	m.Run()
}

package isa_test

import (
	"fmt"

	"github.com/winnow/winnow/internal/isa"
)

// A kernel's test runs every level that the processor has, from plain Go up.
func Example() {
	var levels []isa.Level
	for level := range isa.Best() + 1 {
		levels = append(levels, level)
	}
	fmt.Println(levels[0])
	// Output: go
}

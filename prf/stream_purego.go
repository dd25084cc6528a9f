//go:build purego

package prf

import "math"

// minStreamBlocks is never reached. Without assembly, counter mode encrypts a
// block at a time too, and adds an allocation and a pass over the output.
const minStreamBlocks = math.MaxInt

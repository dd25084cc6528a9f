// Package kernel holds the hot loops of the BFV server: arithmetic on vectors
// of residues, sums of products, number-theoretic transforms and permutations.
//
// Each operation is defined by a plain Go function. Generated assembly takes
// its place where the processor and the modulus allow; the purego build tag
// turns that off. Inputs and outputs are fully reduced, in [0, q), so every
// path gives the same bits.
//
// Unless a function says otherwise, dst may be the same slice as a source but
// must not overlap it in any other way, and len(dst) is the number of elements
// computed. Slices need no alignment, though 64-byte alignment is faster. Only
// constructors allocate, and every type is safe for concurrent use. Arguments
// come from this module, never from its users, so a slice that is too short is
// a programming error and panics before any assembly runs.
package kernel

//go:generate go run -C ../../../tools/asm ./kernel -part ntt -pkg kernel -out ../../he/internal/kernel/ntt_amd64.s -stubs ../../he/internal/kernel/ntt_stubs_amd64.go
//go:generate go run -C ../../../tools/asm ./kernel -part sums -pkg kernel -out ../../he/internal/kernel/sums_amd64.s -stubs ../../he/internal/kernel/sums_stubs_amd64.go
//go:generate go run -C ../../../tools/asm ./kernel -part vector -pkg kernel -out ../../he/internal/kernel/vector_amd64.s -stubs ../../he/internal/kernel/vector_stubs_amd64.go
//go:generate go run -C ../../../tools/asm ./kernel -part limits -pkg kernel -out ../../he/internal/kernel/limits_amd64.s -stubs ../../he/internal/kernel/limits_stubs_amd64.go

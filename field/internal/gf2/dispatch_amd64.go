//go:build amd64 && !purego

package gf2

import "golang.org/x/sys/cpu"

var (
	hasAVX    = cpu.X86.HasAVX && cpu.X86.HasPCLMULQDQ
	hasAVX512 = hasAVX && cpu.X86.HasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512VPCLMULQDQ
)

// minWideLength is the length from which the 512-bit kernels win.
const minWideLength = 5

//go:noescape
func mulAVX(m *Modulus, a, b uint64) uint64

//go:noescape
func mulAddAVX(m *Modulus, dst, src []uint64, scalar uint64)

//go:noescape
func mulAddAVX512(m *Modulus, dst, src []uint64, scalar uint64)

//go:noescape
func dotAVX(m *Modulus, a, b []uint64) uint64

//go:noescape
func dotAVX512(m *Modulus, a, b []uint64) uint64

func mul(m *Modulus, a, b uint64) uint64 {
	if hasAVX {
		return mulAVX(m, a, b)
	}
	return mulGeneric(m, a, b)
}

func mulAdd(m *Modulus, dst, src []uint64, scalar uint64) {
	switch {
	case hasAVX512 && len(src) >= minWideLength:
		mulAddAVX512(m, dst, src, scalar)
	case hasAVX:
		mulAddAVX(m, dst, src, scalar)
	default:
		mulAddGeneric(m, dst, src, scalar)
	}
}

func dot(m *Modulus, a, b []uint64) uint64 {
	switch {
	case hasAVX512 && len(a) >= minWideLength:
		return dotAVX512(m, a, b)
	case hasAVX:
		return dotAVX(m, a, b)
	}
	return dotGeneric(m, a, b)
}

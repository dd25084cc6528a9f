//go:build amd64 && !purego

package gf2

import "testing"

func TestAVX(t *testing.T) {
	if !hasAVX {
		t.Skip("needs AVX and PCLMULQDQ")
	}
	kernels{mulAVX, mulAddAVX, dotAVX}.check(t)
}

func TestAVX512(t *testing.T) {
	if !hasAVX512 {
		t.Skip("needs AVX-512 and VPCLMULQDQ")
	}
	kernels{mulAVX, mulAddAVX512, dotAVX512}.check(t)
}

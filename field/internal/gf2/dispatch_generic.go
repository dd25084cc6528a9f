//go:build !amd64 || purego

package gf2

func mul(m *Modulus, a, b uint64) uint64 { return mulGeneric(m, a, b) }

func mulAdd(m *Modulus, dst, src []uint64, scalar uint64) { mulAddGeneric(m, dst, src, scalar) }

func dot(m *Modulus, a, b []uint64) uint64 { return dotGeneric(m, a, b) }

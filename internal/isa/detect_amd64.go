//go:build !purego

package isa

import "golang.org/x/sys/cpu"

var best = detect()

func detect() Level {
	switch x := &cpu.X86; {
	case !x.HasAVX || !x.HasAVX2 || !x.HasFMA:
		return Go
	case !x.HasAVX512 || !x.HasAVX512F || !x.HasAVX512DQ:
		return AVX2
	case !x.HasAVX512IFMA:
		return AVX512
	default:
		return IFMA
	}
}

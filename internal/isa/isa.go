// Package isa says which vector instructions the kernels may use.
package isa

// A Level is a set of instructions. Each includes those before it.
type Level int

// The levels.
const (
	Go Level = iota
	AVX2
	AVX512
	IFMA
)

func (l Level) String() string { return [...]string{"go", "avx2", "avx512", "ifma"}[l] }

// Best returns the level that this processor runs, or Go under the purego build
// tag. On amd64, GODEBUG settings such as cpu.avx512ifma=off, cpu.avx512f=off and
// cpu.avx2=off select the lower ones.
func Best() Level { return best }

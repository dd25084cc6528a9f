package kernel

// A path is a set of instructions. Each includes those before it.
type path int

const (
	pathGo path = iota
	pathAVX2
	pathAVX512
	pathIFMA
)

func (p path) String() string {
	return [...]string{"go", "avx2", "avx512", "ifma"}[p]
}

// Path names the instructions that this processor runs: "ifma", "avx512",
// "avx2" or "go". On amd64, GODEBUG settings such as cpu.avx512ifma=off,
// cpu.avx512f=off and cpu.avx2=off select the lower ones.
func Path() string { return bestPath.String() }

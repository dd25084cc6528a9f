// Package ifmatest lets tests run the IFMA kernels of package fieldlanes on any
// processor, by interpreting their assembly.
package ifmatest

import (
	"os"
	"path/filepath"
	"slices"
	"unsafe"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
)

// Engines returns the engines that this processor runs, and then the interpreted
// one. dir is the way to the source of package fieldlanes. It panics if the
// assembly has anything that the interpreter does not model.
func Engines(dir string) []*fieldlanes.Engine {
	load := loader(filepath.Join(dir, "ifma_amd64.s"))
	e := *fieldlanes.Engines()[0] // for its form of an element
	e.Name, e.Lanes = "interpreted", 8
	binary := func(f *function) func(dst, a, b *fieldlanes.Batch, n int) {
		return func(dst, a, b *fieldlanes.Batch, n int) { f.callOn(n, dst, a, b) }
	}
	e.Mul, e.Add, e.Sub = binary(load("mulIFMA")), binary(load("addIFMA")), binary(load("subIFMA"))
	square, spread := load("squareIFMA"), load("spreadIFMA")
	e.Square = func(dst, a *fieldlanes.Batch, n int) { square.callOn(n, dst, a) }
	e.Spread = func(sum, difference, a, b *fieldlanes.Batch, n int) { spread.callOn(n, sum, difference, a, b) }
	return append(slices.Clone(fieldlanes.Engines()), &e)
}

func loader(path string) func(name string) *function {
	assembly, err := os.ReadFile(path)
	if err != nil {
		panic(err)
	}
	return func(name string) *function {
		f, err := parse(string(assembly), name)
		if err != nil {
			panic(err)
		}
		return f
	}
}

// callOn passes the batches' own memory, so that those which alias still do.
func (f *function) callOn(n int, batches ...*fieldlanes.Batch) {
	var arguments []uint64
	var regions [][]uint64
	for i, b := range batches {
		arguments, regions = append(arguments, address(i)), append(regions, unsafe.Slice(&b[0][0], len(b)*fieldlanes.Width))
	}
	f.call(append(arguments, uint64(n)), regions...)
}

package stacked

import (
	"encoding/binary"
	"testing"

	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// formats are the values of Compact.
var formats = []bool{false, true}

func seedOf(n int) (seed [32]byte) {
	binary.LittleEndian.PutUint64(seed[:], uint64(n))
	seed[31] = 1
	return seed
}

// number writes the low bytes of n, big-endian.
func number(n, size int) []byte { return putNumber(make([]byte, size), n) }

func putNumber(out []byte, n int) []byte {
	for i := range min(8, len(out)) {
		out[len(out)-1-i] = byte(uint64(n) >> (8 * i))
	}
	return out
}

// streamPair puts the even numbers below differences in remote, the odd ones in
// local, and some larger ones in both.
func streamPair(params StreamParams, differences, shared int) (remote, local *Stream) {
	remote = must(NewStream(params))
	local = must(NewStream(remote.Params()))
	key := make([]byte, params.KeySize)
	for n := range differences + shared {
		if n >= differences || n%2 == 0 {
			check(remote.Insert(putNumber(key, n)))
		}
		if n >= differences || n%2 == 1 {
			check(local.Insert(putNumber(key, n)))
		}
	}
	return remote, local
}

func reconcile(remote, local *Stream) (entries []Entry, cells int, err error) {
	d := must(NewDecoder(local, remote.Params()))
	var cell []byte
	for done := false; !done && err == nil; cells++ {
		cell = must(remote.AppendCell(cell[:0], cells))
		done, err = d.Add(cell)
	}
	entries, err = d.ListEntries()
	return entries, cells, err
}

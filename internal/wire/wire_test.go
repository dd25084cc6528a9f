package wire_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/internal/wire"
)

func TestMain(m *testing.M) { testseed.Main(m) }

var format = wire.Format{Name: "note", Magic: "WNXX", Version: 1}

func Example() {
	data := format.Seal(wire.AppendBlob(wire.AppendInt(nil, 300), []byte("hello")))
	r, _ := format.Open(data)
	fmt.Println(r.Int("the count", 0, 1000), string(r.Blob("the text")), r.Close())
	_, err := format.Open(data[:20])
	fmt.Println(err)
	// Output:
	// 300 hello <nil>
	// corrupt data: truncated: the note has 20 of its 33 bytes
}

func TestPackedIsOneLittleEndianInteger(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, 64).Draw(t, "width")
		values := rapid.SliceOf(rapid.Uint64Max(1<<width-1)).Draw(t, "values")
		whole := new(big.Int)
		for _, v := range slices.Backward(values) {
			whole.Or(whole.Lsh(whole, uint(width)), new(big.Int).SetUint64(v))
		}
		want := whole.FillBytes(make([]byte, wire.PackedSize(len(values), width)))
		slices.Reverse(want)
		if got := wire.AppendPacked(nil, values, width); !bytes.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
		r, read := wire.NewReader("values", want), make([]uint64, len(values))
		if r.Packed(read, width); r.Close() != nil || !slices.Equal(read, values) {
			t.Fatalf("read %v, %v", read, r.Close())
		}
	})
}

func TestReaderRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		data []byte
		read func(*wire.Reader)
	}{
		"a padded number":  {[]byte{0x81, 0}, func(r *wire.Reader) { r.Uint() }},
		"half a number":    {[]byte{0x81}, func(r *wire.Reader) { r.Uint() }},
		"a large number":   {[]byte{9}, func(r *wire.Reader) { r.Int("it", 0, 8) }},
		"an empty range":   {[]byte{0}, func(r *wire.Reader) { r.Int("it", 0, -1) }},
		"a long blob":      {[]byte{2, 0}, func(r *wire.Reader) { r.Blob("it") }},
		"set padding bits": {[]byte{0x80}, func(r *wire.Reader) { r.Packed(make([]uint64, 1), 7) }},
		"bytes left over":  {[]byte{1, 1}, func(r *wire.Reader) { r.Bool("it") }},
	} {
		r := wire.NewReader("input", c.data)
		if c.read(r); !errors.Is(r.Close(), wire.ErrCorrupt) {
			t.Errorf("%s: got %v", name, r.Close())
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(format.Seal([]byte("body")))
	f.Add([]byte("WNXX\x01\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := format.Open(data); err == nil && !bytes.Equal(format.Seal(r.Bytes(r.Len())), data) {
			t.Fatal("it opened what Seal would not write")
		}
	})
}

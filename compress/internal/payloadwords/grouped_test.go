package payloadwords

import (
	"bytes"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

// Any run of lines must give the digits that big integers do.
func TestGroupedAgainstBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		order := rapid.SampledFrom([][2]uint64{{2, 1}, {3, 1}, {17, 1}, {2, 64}, {65537, 1}, {786433, 1}, {1<<61 - 1, 1}}).Draw(t, "field")
		f, err := field.New(order[0], int(order[1]))
		if err != nil {
			t.Fatal(err)
		}
		p := Grouped(f, rapid.IntRange(1, 40).Draw(t, "longest")).(grouped)
		payloads := rapid.SliceOfN(rapid.SliceOfN(rapid.Byte(), 0, p.maxBytes), 1, 70).Draw(t, "payloads")
		first := rapid.IntRange(0, p.words-1).Draw(t, "first line")
		count := rapid.IntRange(1, p.words-first).Draw(t, "lines")
		lines := slices.Collect(slices.Chunk(make([]uint64, count*len(payloads)), len(payloads)))
		p.Table(func(first, count int) [][]byte { return payloads[first:][:count] }).Fill(lines, first, 0)

		q := new(big.Int).Add(new(big.Int).SetUint64(f.Max()), big.NewInt(1))
		for i, payload := range payloads {
			marked := append(slices.Clone(payload), 1)
			slices.Reverse(marked)
			rest, group, digit := new(big.Int).SetBytes(marked), new(big.Int), new(big.Int)
			words := make([]uint64, p.words)
			for w := range words {
				if w%p.groupWords == 0 {
					rest.DivMod(rest, new(big.Int).Lsh(big.NewInt(1), uint(p.groupBits)), group)
				}
				group.DivMod(group, q, digit)
				if words[w] = digit.Uint64(); w >= first && w < first+count && lines[w-first][i] != words[w] {
					t.Fatalf("payload %d, word %d: got %d, want %d", i, w, lines[w-first][i], words[w])
				}
			}
			if got, ok := p.Decode(words); !ok || !bytes.Equal(got, payload) {
				t.Fatalf("payload %d decodes to %x, %t", i, got, ok)
			}
		}
	})
}

func TestDecodeRefusesWordsOfNoPayload(t *testing.T) {
	f, err := field.New(786433, 1)
	if err != nil {
		t.Fatal(err)
	}
	for name, words := range map[string][]uint64{"no marker": {0, 0}, "marker inside a byte": {2, 0}, "too long": {1 << 16, 0}, "above the group": {1, 786432}} {
		if got, ok := Grouped(f, 1).Decode(words); ok {
			t.Errorf("%s: got %x", name, got)
		}
	}
}

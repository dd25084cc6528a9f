package stacked

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// wrongEntries counts those that are not in the difference of a streamPair.
func wrongEntries(entries []Entry, differences int) (wrong int) {
	for _, e := range entries {
		if n := int(new(big.Int).SetBytes(e.Key).Int64()); n >= differences || e.Sign != 1-2*(n%2) {
			wrong++
		}
	}
	return wrong
}

func cellsOf(s *Stream, count int) [][]byte {
	return slices.Collect(slices.Chunk(prefix(s, count), s.CellSize()))
}

// plus returns a + factor·b, in the arithmetic of cells.
func plus(a, b []byte, factor int) []byte {
	sum, term := make([]uint64, cellsum.Lanes(len(a))), make([]uint64, cellsum.Lanes(len(a)))
	cellsum.Load(sum, a)
	cellsum.Load(term, b)
	cellsum.AddTimes(sum, term, factor)
	return cellsum.Append(nil, sum, len(a))
}

// damages each spoil a run of cells at i, some with the help of cell j. They may
// rearrange the run, but not write to a cell.
var damages = map[string]func(c [][]byte, i, j int) [][]byte{
	"lost":       func(c [][]byte, i, j int) [][]byte { return slices.Delete(c, min(i, j), max(i, j)) },
	"repeated":   func(c [][]byte, i, j int) [][]byte { return slices.Insert(c, i, c[j]) },
	"swapped":    func(c [][]byte, i, j int) [][]byte { c[i], c[j] = c[j], c[i]; return c },
	"reversed":   func(c [][]byte, i, j int) [][]byte { slices.Reverse(c[min(i, j):max(i, j)]); return c },
	"replaced":   func(c [][]byte, i, j int) [][]byte { c[i] = c[j]; return c },
	"added to":   func(c [][]byte, i, j int) [][]byte { c[i] = plus(c[i], c[j], 1); return c },
	"taken from": func(c [][]byte, i, j int) [][]byte { c[i] = plus(c[i], c[j], -1); return c },
	// Within a row, this keeps the row's sum.
	"merged": func(c [][]byte, i, j int) [][]byte { c[i], c[j] = plus(c[i], c[i], -1), plus(c[j], c[i], 1); return c },
	"zeroed": func(c [][]byte, i, j int) [][]byte {
		for at := min(i, j); at < max(i, j); at++ {
			c[at] = plus(c[at], c[at], -1)
		}
		return c
	},
	"flipped": func(c [][]byte, i, j int) [][]byte {
		c[i] = bytes.Clone(c[i])
		c[i][j%len(c[i])] ^= 1 << (j % 8)
		return c
	},
}

// feed gives a decoder cells until it ends, and calls each after every one.
func feed(local *Stream, cells [][]byte, each func([]Entry, error)) (used int, err error) {
	d := must(NewDecoder(local, local.Params()))
	for done := false; !done && err == nil && used < len(cells); used++ {
		done, err = d.Add(cells[used])
		each(d.ListEntries())
	}
	return used, err
}

// Sets this small have many cells with one key or none, which are the ones that
// can pass for each other.
func TestNoDamageListsAWrongKey(t *testing.T) {
	const run = 48
	reach := 20
	if testing.Short() {
		reach = 6
	}
	for _, compact := range formats {
		for seed, size := range [][2]int{{0, 1}, {1, 2}, {2, 6}, {9, 4}, {16, 14}} {
			differences := size[0]
			remote, local := streamPair(StreamParams{KeySize: 4, Seed: seedOf(seed), Compact: compact}, differences, size[1])
			sent := cellsOf(remote, run)
			for name, damage := range damages {
				for pair := range reach * reach {
					cells, taken := damage(slices.Clone(sent), pair/reach, pair%reach), 0
					_, _ = feed(local, cells, func(entries []Entry, err error) {
						taken++
						if wrongEntries(entries, differences) == 0 && (err != nil || len(entries) == differences) {
							return
						}
						// No decoder can refuse the exact start of another set's plain stream.
						other := local.Clone()
						for _, e := range entries {
							check(other.update(e.Key, e.Sign))
						}
						if compact || err != nil || bytes.Equal(cells[0], sent[0]) || !bytes.Equal(prefix(other, taken), slices.Concat(cells[:taken]...)) {
							t.Fatalf("compact %v, sizes %v, cells %d and %d %s: %v, %v", compact, size, pair/reach, pair%reach, name, entries, err)
						}
					})
				}
			}
		}
	}
}

func TestDamageIsNamedSoon(t *testing.T) {
	for _, compact := range formats {
		for _, shared := range []int{250, 5000} {
			remote, local := streamPair(StreamParams{KeySize: 8, Seed: seedOf(1), Compact: compact}, 100, shared)
			sent := cellsOf(remote, 600)
			for name, damage := range damages {
				for _, i := range []int{0, 1, 20, 30, 70} {
					used, err := feed(local, damage(slices.Clone(sent), i, i+1+min(i, 1)), func(entries []Entry, _ error) {
						if wrong := wrongEntries(entries, 100); wrong > 0 {
							t.Fatalf("compact %v, cell %d %s: %d wrong keys", compact, i, name, wrong)
						}
					})
					soon := len(sent)
					if name == "lost" || name == "repeated" {
						if soon = max(7, 2*i+1); compact {
							soon = i + 4
						}
					}
					if name == "reversed" && i == 0 {
						continue // a run of one
					}
					if !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), "lost, repeated, reordered or altered") || used > soon {
						t.Errorf("compact %v, %d shared, cell %d %s: after %d cells, %v", compact, shared, i, name, used, err)
					}
				}
			}
		}
	}
}

func TestRepeatedKeysAreNamedSoon(t *testing.T) {
	for _, compact := range formats {
		for _, keySize := range []int{4, 7, 32, 102} {
			for _, counts := range [][2]int{{2, 0}, {0, 2}, {2, 1}, {1, 2}, {3, 0}, {3, 1}, {0, 7}, {4, 0}, {6, 0}} {
				if keySize > 54 && counts[0] == 4 {
					continue // too many bits to guess
				}
				key := bytes.Repeat([]byte{0xff}, keySize) // the last that is guessed
				remote, local := streamPair(StreamParams{KeySize: keySize, Seed: seedOf(keySize), Compact: compact}, 50, 50)
				for side, s := range []*Stream{remote, local} {
					for range counts[side] {
						check(s.Insert(key))
					}
				}
				entries, cells, err := reconcile(remote, local)
				named := fmt.Sprintf("key %x was inserted or deleted twice or more: its remote count is %d, and its local one %d", key, counts[0], counts[1])
				if !errors.Is(err, ErrIncomplete) || !strings.Contains(err.Error(), named) || !isDifference(entries, 50, keySize) || cells > 150 {
					t.Errorf("compact %v, counts %v: %d keys from %d cells, %v", compact, counts, len(entries), cells, err)
				}
			}
		}
	}
}

// The search is dear, so it must not start while many distinct keys are left.
func TestDistinctKeysAreNotSearchedForRepeats(t *testing.T) {
	for _, compact := range formats {
		for seed := range 10 {
			remote, local := streamPair(StreamParams{KeySize: 4, Seed: seedOf(seed), Compact: compact}, 1000, 0)
			d := must(NewDecoder(local, remote.Params()))
			for index := 0; !must(d.Add(must(remote.AppendCell(nil, index)))); index++ {
				if listed := len(d.listing.entries); d.listing.repeats != nil && listed < 900 {
					t.Fatalf("compact %v, seed %d: it searches after %d keys", compact, seed, listed)
				}
			}
		}
	}
}

func TestEveryKeyInsertedTwice(t *testing.T) {
	for _, compact := range formats {
		remote, local := streamPair(StreamParams{KeySize: 32, Seed: seedOf(1), Length: 8000, Compact: compact}, 0, 0)
		for n := range 600 {
			check(remote.Insert(number(-1-n/2, 32)))
		}
		if entries, cells, err := reconcile(remote, local); !errors.Is(err, ErrIncomplete) || !strings.Contains(err.Error(), "its local one is 2") || len(entries) > 0 {
			t.Errorf("compact %v: %d keys from %d cells, %v", compact, len(entries), cells, err)
		}
	}
}

func TestDecodingEndsOnARepeatedKeyTooLongToGuess(t *testing.T) {
	for i, most := range []int{1<<11 - 1, 1<<17 - 1} {
		remote, local := streamPair(StreamParams{KeySize: 103, Seed: seedOf(1), Compact: formats[i]}, 0, 5)
		key := bytes.Repeat([]byte{0xff}, 103)
		check(errors.Join(remote.Insert(key), remote.Insert(key)))
		if testing.Short() && formats[i] {
			return
		}
		if _, cells, err := reconcile(remote, local); !errors.Is(err, ErrIncomplete) || !strings.Contains(err.Error(), "twice") || cells > most {
			t.Errorf("compact %v: %d cells, %v", formats[i], cells, err)
		}
	}
}

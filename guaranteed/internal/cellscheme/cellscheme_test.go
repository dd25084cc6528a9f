package cellscheme

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/guaranteed/internal/decodable"
	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/internal/wire"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func Example() {
	layout, _ := Smallest(OneBit, decodable.Spec{N: 256, D: 3})
	table, err := New(layout, nil)
	table.Add(200, 1)
	table.Add(7, 1)
	set, ok := table.List()
	fmt.Println(layout.Bits(), set, ok, err)
	// Output: 81 [7 200] true <nil>
}

func TestPackedAgreesWithASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newPacked(rapid.IntRange(1, 200).Draw(t, "length"), rapid.IntRange(1, 64).Draw(t, "width"))
		want := make([]uint64, p.length)
		for range 12 {
			i, v := rapid.IntRange(0, p.length-1).Draw(t, "i"), rapid.Uint64().Draw(t, "v")
			p.add(i, v)
			want[i] = (want[i] + v) & p.mask()
		}
		got := make([]uint64, p.length)
		for i, v := range p.nonZero {
			got[i] ^= v
		}
		if !slices.Equal(got, want) || !bytes.Equal(p.append(nil, p.width), wire.AppendPacked(nil, want, p.width)) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestChordsCloseNoShortCycle(t *testing.T) {
	// The graph repeats every 6 cells, and a cycle of 9 spans under 5·37.
	g := graph{cells: 400, chords: true}
	ends := 0
	for start := range g.cells {
		seen := map[uint64]bool{start: true}
		var walk func(cell, from uint64, steps int)
		walk = func(cell, from uint64, steps int) {
			for _, e := range g.edgesAt(cell) {
				if e != g.edge(e.block) || e.low != cell && e.high != cell {
					t.Fatalf("cell %d has the edge %v, and block %d is %v", cell, e, e.block, g.edge(e.block))
				}
				if next := e.low + e.high - cell; next != from && steps > 0 {
					if seen[next] {
						t.Fatalf("two paths of at most 4 steps join %d and %d", start, next)
					}
					seen[next] = true
					walk(next, cell, steps-1)
				}
			}
		}
		walk(start, start, 4)
		ends += len(g.edgesAt(start))
	}
	if edges := int(g.firstChord(3)); ends != 2*edges || edges < 400*3/2-12 {
		t.Errorf("%d edges with %d ends", edges, ends)
	}
}

// twoCellTable returns a table with full blocks on about 80 cells.
func twoCellTable(t *testing.T, scheme Scheme, d, degree int) (*State, twoCells) {
	l := Layout{Scheme: scheme, Size: degree, Cells: 80, KeyBits: degree * ((d + 1) / 2)}
	l.N, l.D = graph{80, scheme == Chords}.firstChord(3)*(1<<degree-2), d
	s, err := New(l, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s, s.code.(twoCells)
}

func checkLists(t *testing.T, s *State, set []uint64) {
	for _, x := range set {
		s.Add(x, 1)
	}
	if got, ok := s.List(); !ok || !slices.Equal(got, set) {
		t.Fatalf("%+v: listed %v, %v, want %v", s.Layout, got, ok, set)
	}
	clear(s.keys.words)
}

// Over GF(8) and GF(16), Construction 3 as printed fails within three edges.
func TestEverySetOnThreeEdgesOfACell(t *testing.T) {
	s, code := twoCellTable(t, Chords, 4, 3)
	var near []uint64
	for _, e := range code.edgesAt(40) {
		for i := range code.blockSize() {
			near = append(near, e.block*code.blockSize()+i)
		}
	}
	slices.Sort(near)
	var extend func(set, rest []uint64)
	extend = func(set, rest []uint64) {
		checkLists(t, s, set)
		for i := 0; i < len(rest) && len(set) < 4; i++ {
			extend(append(set, rest[i]), rest[i+1:])
		}
	}
	extend(nil, near)
}

// Elements on neighbouring edges can cancel in a cell, most often in small fields.
func TestRandomSetsOnNeighbouringEdges(t *testing.T) {
	rng, trials := rand.New(rand.NewPCG(7, 8)), 1500
	if testing.Short() {
		trials = 40
	}
	for _, c := range []struct {
		scheme    Scheme
		d, degree int
	}{
		{Chords, 4, 2}, {Chords, 4, 3}, {Chords, 4, 4}, {Chords, 3, 5}, {Chords, 4, 9}, {Staircase, 2, 3}, {Staircase, 4, 3}, {Staircase, 4, 9},
		{Staircase, 5, 3}, {Staircase, 6, 2}, {Staircase, 6, 4}, {Staircase, 8, 3}, {Staircase, 12, 5}, {Staircase, 4, 32},
	} {
		s, code := twoCellTable(t, c.scheme, c.d, c.degree)
		for range trials {
			var set []uint64
			e, stay := code.edgesAt(rng.Uint64N(80))[0], 1+rng.IntN(c.d)
			for range c.d {
				if rng.IntN(stay) == 0 {
					edges := append(code.edgesAt(e.low), code.edgesAt(e.high)...)
					e = edges[rng.IntN(len(edges))]
				}
				set = append(set, e.block*code.blockSize()+rng.Uint64N(code.blockSize()))
			}
			slices.Sort(set)
			checkLists(t, s, slices.Compact(set))
		}
	}
}

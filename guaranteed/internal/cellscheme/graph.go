package cellscheme

import "github.com/winnow/winnow/guaranteed/internal/decodable"

// A graph has the cells for vertices, and a block of the universe on each edge.
// It is a path, which is Construction 2's staircase, with or without chords.
type graph struct {
	cells  uint64
	chords bool
}

// chordLengths[c] is the length of the chord up from each cell that is 2c mod 6.
// These unroll the Foster graph, so no cycle is shorter than 10, and they give
// the three blocks for two cells that Construction 3 aims at.
var chordLengths = [3]uint64{17, 37, 9}

// An edge joins two cells, low < high.
type edge struct{ block, low, high uint64 }

// newGraph returns the smallest graph with that many edges, or one that has
// more than decodable.MaxRows cells.
func newGraph(scheme Scheme, blocks uint64) graph {
	chords := scheme == Chords
	return graph{decodable.Bisect(2, decodable.MaxRows+1, func(cells uint64) bool {
		return graph{cells, chords}.firstChord(len(chordLengths)) >= blocks
	}), chords}
}

// firstChord returns the block of the first chord of class c. The path's edges
// come first, then each class in turn.
func (g graph) firstChord(c int) uint64 {
	block := g.cells - 1
	for class, length := range chordLengths[:c] {
		if firstHigh := 2*uint64(class) + length; g.chords && g.cells > firstHigh {
			block += decodable.CeilDiv(g.cells-firstHigh, 6)
		}
	}
	return block
}

func (g graph) edge(block uint64) edge {
	if block < g.cells-1 {
		return edge{block, block, block + 1}
	}
	c := len(chordLengths) - 1
	for block < g.firstChord(c) {
		c--
	}
	low := 6*(block-g.firstChord(c)) + 2*uint64(c)
	return edge{block, low, low + chordLengths[c]}
}

// edgesAt returns the edges of a cell.
func (g graph) edgesAt(cell uint64) (edges []edge) {
	if cell+1 < g.cells {
		edges = append(edges, g.edge(cell))
	}
	if cell > 0 {
		edges = append(edges, g.edge(cell-1))
	}
	for c, length := range chordLengths {
		low := cell - cell%2*length
		if g.chords && low <= cell && low%6 == 2*uint64(c) && low+length < g.cells {
			edges = append(edges, edge{g.firstChord(c) + low/6, low, low + length})
		}
	}
	return edges
}

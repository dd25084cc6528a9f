package cellscheme

import (
	"maps"
	"slices"

	"github.com/winnow/winnow/internal/syndrome"
)

// twoCells is the scheme of Constructions 2 and 3, repaired. An element is an
// edge and a locator u outside {0, 1}. The edge's low cell takes the first h odd
// powers of u, and its high cell those of u/(1+u).
//
// Either cell alone then determines h locators, and the two together, being a
// Goppa code's syndrome, determine 2h. (The paper gives the high cell the next
// h powers of u, which alone do not.) Two sets of 2h with the same table would
// differ on a cycle, which the graph rules out, or on one edge, or on two leaves,
// each of which needs over 2h.
type twoCells struct {
	cellSums
	graph
}

// mirror returns u/(1+u), and is its own inverse.
func (t twoCells) mirror(u uint64) uint64 { return t.f.Mul(u, t.f.Inv(u^1)) }

func (t twoCells) blockSize() uint64 { return t.f.Max() - 1 }

// locate returns an element's edge, and what it adds to the two cells.
func (t twoCells) locate(element uint64) (e edge, low, high uint64) {
	u := element%t.blockSize() + 2
	return t.edge(element / t.blockSize()), t.encode(u), t.encode(t.mirror(u))
}

func (t twoCells) add(s *State, element uint64, _ int) {
	e, low, high := t.locate(element)
	s.keys.xor(int(e.low), low)
	s.keys.xor(int(e.high), high)
}

// A residue is the cells that are not zero.
type residue map[uint64]uint64

func (t twoCells) list(s *State) ([]uint64, bool) {
	cells := residue{}
	for cell, key := range s.keys.nonZero {
		if cells[uint64(cell)] = key; len(cells) > 2*s.D {
			return nil, false
		}
	}
	found, ok := t.explain(s.N, cells, s.D, false)
	// A wrong turn that was undone leaves an element there twice.
	set := map[uint64]bool{}
	for _, element := range found {
		if set[element] = !set[element]; !set[element] {
			delete(set, element)
		}
	}
	return slices.Collect(maps.Keys(set)), ok
}

// explain returns at most budget elements below n that sum to cells. Such
// elements lie on one edge, or else some leaf has at most half of them, and its
// own cell tells which. On a path, leaves come off the low end and then,
// once fromHigh, only off the high end.
func (t twoCells) explain(n uint64, cells residue, budget int, fromHigh bool) ([]uint64, bool) {
	if len(cells) == 0 || len(cells) > 2*budget {
		return nil, len(cells) == 0
	}
	order := slices.Sorted(maps.Keys(cells))
	first, last := order[0], order[len(order)-1]
	for _, e := range t.edgesAt(first) {
		if len(cells) == 1 || len(cells) == 2 && last == e.high {
			set, rest := t.remove(n, cells, e, t.decodeEdge(cells[e.low], cells[e.high], budget))
			if set != nil && len(rest) == 0 {
				return set, true
			}
		}
	}
	for _, cell := range order {
		for _, e := range t.edgesAt(cell) {
			high := cell == e.high
			if atEnd := high && cell == last || !high && !fromHigh && cell == first; !atEnd && !t.chords {
				continue
			}
			locators := t.decodeLeaf(cells[cell], high)
			if 2*len(locators) > budget {
				continue
			}
			if set, rest := t.remove(n, cells, e, locators); set != nil {
				if others, ok := t.explain(n, rest, budget-len(set), high); ok {
					return append(set, others...), true
				}
			}
		}
	}
	return nil, false
}

// remove returns the elements with these locators on an edge, and the cells
// without them. It returns no elements unless all are in the universe.
func (t twoCells) remove(n uint64, cells residue, e edge, locators []uint64) (set []uint64, rest residue) {
	start := e.block * t.blockSize()
	rest = maps.Clone(cells)
	for _, u := range locators {
		if u < 2 || start >= n || u-2 >= n-start {
			return nil, nil
		}
		set = append(set, start+u-2)
		_, low, high := t.locate(start + u - 2)
		rest[e.low] ^= low
		rest[e.high] ^= high
	}
	maps.DeleteFunc(rest, func(_, key uint64) bool { return key == 0 })
	return set, rest
}

// decodeLeaf returns the locators that one cell alone determines, or nil.
func (t twoCells) decodeLeaf(key uint64, high bool) []uint64 {
	locators, err := syndrome.DecodeBinary(t.f, t.unpack(key))
	if err != nil {
		return nil
	}
	if high {
		for i, v := range locators {
			locators[i] = t.mirror(v)
		}
	}
	return locators
}

// decodeEdge returns the at most limit locators that both cells of an edge
// determine, if there are such; the caller checks.
//
// With σ(z) = Π(1+uz), the mirrored locators have σ(1+z), up to a factor. So
// Newton's identities for both cells are linear in σ, and they fix it when its
// degree is guessed right or one too high.
func (t twoCells) decodeEdge(low, high uint64, limit int) []uint64 {
	equations := t.newton(low, limit, func(i, j int) bool { return i == j })
	equations = append(equations, t.newton(high, limit, func(i, j int) bool { return i&j == j })...)
	matrix, constants := make([][]uint64, len(equations)), make([][]uint64, len(equations))
	for degree := limit; degree > 0; degree -= 2 {
		for i, equation := range equations {
			constants[i], matrix[i] = equation[:1], equation[1:degree+1]
		}
		sigma, err := syndrome.Solve(t.f, matrix, constants)
		if err != nil {
			continue
		}
		if locators, err := syndrome.DecodeBinary(t.f, t.oddSumsOf(slices.Concat(sigma...))); err == nil {
			return locators
		}
	}
	return nil
}

// newton returns the odd Newton identities of a cell's sums, as coefficients of
// σ_0 to σ_degree. They hold for the polynomial whose term j is the sum of the
// σ_i for which feeds(i, j).
func (t twoCells) newton(key uint64, degree int, feeds func(i, j int) bool) (equations [][]uint64) {
	sums := make([]uint64, 2*t.count)
	sums[0] = 1 // stands for the odd k in k·σ_k
	for j, sum := range t.unpack(key) {
		for k := 2*j + 1; k < len(sums); k, sum = 2*k, t.f.Mul(sum, sum) {
			sums[k] = sum
		}
	}
	for k := 1; k < len(sums); k += 2 {
		equation := make([]uint64, degree+1)
		for i := range equation {
			for j := range k + 1 {
				if feeds(i, j) {
					equation[i] ^= sums[k-j]
				}
			}
		}
		equations = append(equations, equation)
	}
	return equations
}

// oddSumsOf returns as many odd power sums as there are terms σ_1, σ_2, ….
func (t twoCells) oddSumsOf(sigma []uint64) (odd []uint64) {
	sums := make([]uint64, 2*len(sigma))
	for k := 1; k < len(sums); k++ {
		sums[0] = uint64(k % 2)
		for i, term := range sigma[:min(k, len(sigma))] {
			sums[k] ^= t.f.Mul(term, sums[k-i-1])
		}
		if k%2 == 1 {
			odd = append(odd, sums[k])
		}
	}
	return odd
}

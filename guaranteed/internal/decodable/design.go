package decodable

import (
	"cmp"
	"slices"
	"sync"

	"github.com/winnow/winnow/field"
)

// This file has the Steiner systems S(3, q+1, q^α+1) of Section 4.3. The points
// are GF(q^α) and ∞, and the blocks are the images of GF(q) ∪ {∞} under the
// Möbius maps. Two blocks share at most two points.

// maxDesignField bounds q^α, since a geometry walks its whole field once.
const maxDesignField = 1 << 18

// designArgs returns every (q, α), in the order of q^α.
var designArgs = sync.OnceValue(func() []args {
	var all []args
	for q := uint64(2); q*q <= maxDesignField; q = next(q+1, isPrimePower) {
		for alpha := uint64(2); satPow(q, alpha) <= maxDesignField; alpha++ {
			all = append(all, args{q, alpha})
		}
	}
	slices.SortStableFunc(all, func(a, b args) int { return cmp.Compare(satPow(a[0], a[1]), satPow(b[0], b[1])) })
	return all
})

func proposeDesign(s Spec, limit uint64, try func(args)) {
	for _, a := range designArgs() {
		if satPow(a[0], a[1]) >= limit {
			return
		}
		if a[0] >= uint64(2*s.D-2) {
			try(a)
		}
	}
}

func measureDesign(n uint64, d int, a args) shape {
	q, size := a[0], satPow(a[0], a[1])
	if a[1] < 2 || q < max(2, uint64(2*d-2)) || size > maxDesignField ||
		(size*size*size-size)/(q*q*q-q) < n || !isPrimePower(q) {
		return shape{}
	}
	return shape{size + 1, q + 1}
}

// A geometry numbers the blocks of one system: first the lines, which hold ∞,
// then the images z ↦ a + b·z of a few circles, which do not.
type geometry struct {
	f       *field.Field
	q, size uint64
	// powers[i] is g^i, for the least generator g of the field.
	powers []uint32
	// subfield is GF(q): zero, then its powers of g in order.
	subfield []uint64
	// unitCircle is {z : z^(q+1) = 1}, a block only for even α.
	unitCircle []uint64
	// poles has the least w of each orbit of GF(q)'s Möbius maps on the
	// elements of degree above 2. Its circle is 0 and each 1/(w-t).
	poles []uint64
	logs  []uint32
}

func buildDesign(b *builder, r *Recipe) (columns, error) {
	tables, ok := b.geometries[r.args]
	if !ok {
		f, err := b.field(primePower(satPow(r.args[0], r.args[1])))
		if err != nil {
			return nil, err
		}
		// The tables wait for the first column, so reading a recipe is quick.
		tables = sync.OnceValue(func() *geometry { return newGeometry(f, r.args[0]) })
		b.geometries[r.args] = tables
	}
	return func(dst []int, x uint64, first int) []int {
		start := len(dst)
		dst = tables().appendBlock(dst, x, first)
		slices.Sort(dst[start:])
		return dst
	}, nil
}

func newGeometry(f *field.Field, q uint64) *geometry {
	g := &geometry{f: f, q: q, size: f.Max() + 1}
	order := g.size - 1
	g.powers, g.logs = make([]uint32, order), make([]uint32, g.size)
	for i, z, base := uint32(0), uint64(1), generator(f); uint64(i) < order; i, z = i+1, f.Mul(z, base) {
		g.powers[i], g.logs[z] = uint32(z), i
	}
	g.subfield = append([]uint64{0}, g.subgroup(q-1)...)
	if order%(q*q-1) == 0 {
		g.unitCircle = g.subgroup(q + 1)
	}
	seen := make([]bool, g.size)
	for w := range g.size {
		if seen[w] || f.Pow(w, q*q) == w {
			continue
		}
		g.poles = append(g.poles, w)
		g.markAffineImages(seen, w)
		for _, t := range g.subfield {
			g.markAffineImages(seen, g.inverse(f.Sub(w, t)))
		}
	}
	return g
}

// generator returns the least element whose powers are all of f but zero.
func generator(f *field.Field) uint64 {
	order := f.Max()
	for g, rest := uint64(2), order; ; {
		if rest == 1 {
			return g
		}
		if p := smallestFactor(rest); f.Pow(g, order/p) == 1 {
			g, rest = g+1, order
		} else {
			rest /= p
		}
	}
}

func (g *geometry) subgroup(order uint64) []uint64 {
	elements := make([]uint64, order)
	for i := range order {
		elements[i] = uint64(g.powers[(g.size-1)/order*i])
	}
	return elements
}

// scale returns g^exponent · z.
func (g *geometry) scale(exponent, z uint64) uint64 {
	if z == 0 {
		return 0
	}
	return uint64(g.powers[(exponent+uint64(g.logs[z]))%(g.size-1)])
}

func (g *geometry) inverse(z uint64) uint64 { return g.scale(g.size-1-uint64(g.logs[z]), 1) }

func (g *geometry) markAffineImages(seen []bool, w uint64) {
	for _, b := range g.subfield[1:] {
		scaled := g.scale(uint64(g.logs[b]), w)
		for _, a := range g.subfield {
			seen[g.f.Add(a, scaled)] = true
		}
	}
}

// appendBlock appends the points of block x in no order. ∞ is the last row.
func (g *geometry) appendBlock(dst []int, x uint64, first int) []int {
	order := g.size - 1
	appendImage := func(a, exponent uint64, points []uint64) []int {
		for _, z := range points {
			dst = append(dst, first+int(g.f.Add(a, g.scale(exponent, z))))
		}
		return dst
	}

	parallel := g.size / g.q
	lines := parallel * (order / (g.q - 1))
	if x < lines {
		// 1, g, …, g^(α-1) are a basis over GF(q), and the line runs along 1.
		direction, offset := x/parallel, uint64(0)
		for i, digits := uint64(1), x%parallel; digits > 0; i, digits = i+1, digits/g.q {
			offset = g.f.Add(offset, g.scale(i, g.subfield[digits%g.q]))
		}
		return append(appendImage(g.scale(direction, offset), direction, g.subfield), first+int(g.size))
	}

	a, rest := (x-lines)%g.size, (x-lines)/g.size
	if g.unitCircle != nil {
		radii := order / (g.q + 1)
		if rest < radii {
			return appendImage(a, rest, g.unitCircle)
		}
		rest -= radii
	}
	for _, t := range g.subfield {
		dst = append(dst, first+int(g.f.Add(a, g.scale(rest%order, g.inverse(g.f.Sub(g.poles[rest/order], t))))))
	}
	return append(dst, first+int(a))
}

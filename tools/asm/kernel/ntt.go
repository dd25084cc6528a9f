package main

import (
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// passParameters are those of the Go package's type pass, which explains them.
const passParameters = "dst, src, roots, quotients *uint64, node, count, stride int, q uint64"

func transforms() {
	for _, e := range []engine{ifmaEngine, smallEngine, wideEngine, float512, float256} {
		for _, p := range []nttPass{
			{name: "forwardTop", layers: 2, first: true},
			{name: "forward4", layers: 2},
			{name: "forward8", layers: 3},
			{name: "forwardLeaf", layers: 3, leaf: true, last: true},
			{name: "inverseLeaf", layers: 3, inverse: true, leaf: true, first: true},
			{name: "inverse8", layers: 3, inverse: true},
			{name: "inverse4", layers: 2, inverse: true},
			{name: "inverseTop", layers: 2, inverse: true, last: true},
		} {
			p.engine = e
			p.generate()
		}
	}
}

// An nttPass does several layers of butterflies between one load and one store.
type nttPass struct {
	engine
	name        string
	layers      int  // between whole vectors, 2^layers of which are in registers
	leaf        bool // the vectors are adjacent, and the layers within them are done too
	inverse     bool
	first, last bool // in the whole transform

	math    arithmetic
	shuffle shuffler
	tables  [2]reg.Register
	node    reg.Register
	hoisted map[[2]int]factor
}

func (p *nttPass) generate() {
	parameters := passParameters
	if p.inverse && p.last {
		parameters += ", even, evenQuotient, odd, oddQuotient uint64"
	}
	function(p.name+p.suffix, parameters, func() {
		p.math = p.setUp(p.isa)
		p.tables, p.node = [2]reg.Register{param("roots"), param("quotients")}, param("node")
		dst, src := param("dst"), param("src")
		if p.leaf {
			p.leaves(dst, src)
		} else {
			p.branches(dst, src)
		}
	})
}

func (p *nttPass) leaves(dst, src reg.Register) {
	p.shuffle = newShuffler(p.isa, p.inverse)
	countDown(param("count"), 1, func() {
		p.transform(dst, src, func(base reg.Register, i int) operand.Mem {
			return operand.Mem{Base: base, Disp: i * p.bytes()}
		})
		advance(p.bytes()<<p.layers, dst, src)
		p.nextNode()
	})
}

func (p *nttPass) branches(dst, src reg.Register) {
	radix := 1 << p.layers
	apart := newStride("stride", radix)
	countDown(param("count"), 1, func() {
		if p.hoists {
			p.hoistFactors()
		}
		countDown(param("stride"), p.lanes, func() {
			p.transform(dst, src, apart.at)
			advance(p.bytes(), dst, src)
		})
		asm.ADDQ(apart[radix-1], dst)
		asm.ADDQ(apart[radix-1], src)
		p.nextNode()
	})
}

// nextNode steps to the next block. The inverse reads the table backwards.
func (p *nttPass) nextNode() {
	if p.inverse {
		asm.DECQ(p.node)
	} else {
		asm.INCQ(p.node)
	}
}

func (p *nttPass) hoistFactors() {
	hoisted := map[[2]int]factor{}
	for depth := range p.layers {
		for group := range 1 << depth {
			if !p.scales(depth) {
				hoisted[[2]int{depth, group}] = p.root(depth, group, 1)
			}
		}
	}
	p.hoisted = hoisted
}

// scales reports whether the layer at this depth is the inverse's very last.
func (p *nttPass) scales(depth int) bool { return p.inverse && p.last && depth == 0 }

// root loads the factors of count groups of butterflies, from the given one on,
// among the 2^depth that lie depth layers below the current node.
func (p *nttPass) root(depth, group, count int) factor {
	if w, ok := p.hoisted[[2]int{depth, group}]; ok {
		return w
	}
	if p.inverse {
		group = 1<<depth - count - group
	}
	index := p.node
	if depth > 0 {
		index = asm.GP64()
		asm.IMUL3Q(operand.U32(1<<depth), p.node, index)
	}
	return p.math.factor(func(table int) vec {
		at := word(p.tables[table], index).Offset(8 * group)
		if count == 1 {
			return p.broadcast(at)
		}
		return p.shuffle.factors(at, count)
	})
}

// transform loads 2^layers vectors, takes them through the pass and stores them.
func (p *nttPass) transform(dst, src reg.Register, at func(reg.Register, int) operand.Mem) {
	v := make(vec, 1<<p.layers)
	for i := range v {
		loaded := p.load(vec{at(src, i)})
		if p.first {
			loaded = p.math.enter(loaded)
		}
		v[i] = loaded[0]
	}
	depths := p.layers
	if p.leaf {
		depths += bits.TrailingZeros(uint(p.lanes))
	}
	for layer := range depths {
		depth := layer
		if p.inverse {
			depth = depths - 1 - layer
		}
		for first := 0; first < len(v)/2; first += p.batch {
			p.butterflies(v, first, min(p.batch, len(v)/2), layer, depth, depths)
		}
	}
	for i := range v {
		p.move(v[i:i+1], vec{at(dst, i)})
	}
}

// butterflies does one batch of the butterflies of a layer, updating v.
func (p *nttPass) butterflies(v vec, first, size, layer, depth, depths int) {
	// Below the layers between vectors, each pair of neighbours holds several groups.
	within := max(0, depth-p.layers+1)
	half := 1 << max(0, p.layers-1-depth)
	position := func(i int) int { return (first+i)/half*2*half + (first+i)%half }
	x, y := make(vec, size), make(vec, size)
	for i := range size {
		x[i], y[i] = v[position(i)], v[position(i)+half]
	}

	bottom := p.leaf && depth == depths-1
	if p.inverse && bottom {
		x, y = p.shuffle.ascend(x, y, within+1)
	} else if !p.inverse && within > 0 {
		x, y = p.shuffle.descend(x, y, within)
	}
	if p.scales(depth) {
		x, y = p.math.spread(x, y)
		x = p.math.product(x, p.factorParam(p.math, "even"))
		y = p.math.product(y, p.factorParam(p.math, "odd"))
	} else {
		var w, latest factor
		for i := range size {
			if i == 0 || (first+i)%half == 0 {
				latest = p.root(depth, (first+i)/half<<within, 1<<within)
			}
			w = factor{slices.Concat(w.value, latest.value), slices.Concat(w.quotient, latest.quotient)}
		}
		if p.inverse {
			x, y = p.math.inverse(x, y, w, layer)
		} else {
			x, y = p.math.forward(x, y, w, layer)
		}
	}
	if p.inverse && within > 0 {
		x, y = p.shuffle.ascend(x, y, within)
	} else if !p.inverse && bottom {
		x, y = p.shuffle.descend(p.math.leave(x), p.math.leave(y), within+1)
	}

	for i := range size {
		v[position(i)], v[position(i)+half] = x[i], y[i]
	}
}

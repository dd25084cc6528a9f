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
			{name: "forward2", layers: 1},
			{name: "forwardLeaf", layers: 3, leaf: true, last: true},
			{name: "inverseLeaf", layers: 3, inverse: true, leaf: true, first: true},
			{name: "inverse2", layers: 1, inverse: true},
			{name: "inverse4", layers: 2, inverse: true},
			{name: "inverseTop", layers: 2, inverse: true, last: true},
		} {
			if p.first && !p.inverse && e.suffix != e.name {
				continue // only doubles need converting: the others start with forward4
			}
			p.engine = e
			p.generate()
		}
	}
}

// An nttPass does several layers of butterflies between one load and one store.
type nttPass struct {
	engine
	name        string
	layers      int  // between whole vectors
	leaf        bool // a node is 2^layers vectors, and the layers within them are done too
	inverse     bool
	first, last bool // in the whole transform

	math    arithmetic
	shuffle shuffler
	tables  [2]reg.Register
	node    reg.Register
	columns int // adjacent vectors that go through the same butterflies
	hoisted map[[2]int]factor

	scaled      reg.Register // node·2^scaledDepth
	scaledDepth int
}

func (p *nttPass) generate() {
	parameters := passParameters
	if p.scales(0) {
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

// leaves takes as many leaves at once as half of the registers hold. One alone
// is a long chain of dependent steps, which leaves the processor idle.
func (p *nttPass) leaves(dst, src reg.Register) {
	p.shuffle, p.columns = newShuffler(p.isa, p.inverse), 1
	vectors := p.registers / 2
	nodes := vectors >> p.layers
	p.batch = min(p.batch, 2)
	countDown(param("count"), nodes, func() {
		p.transform(p.adjacent(operand.Mem{Base: dst}, vectors), p.adjacent(operand.Mem{Base: src}, vectors))
		advance(p.bytes()*vectors, dst, src)
		p.skipNodes(nodes)
	})
}

func (p *nttPass) branches(dst, src reg.Register) {
	radix := 1 << p.layers
	p.columns = p.registers / 4 / radix
	apart := newStride("stride", radix)
	rows := func(base reg.Register) (v vec) {
		for row := range radix {
			v = append(v, p.adjacent(apart.at(base, row), p.columns)...)
		}
		return v
	}
	countDown(param("count"), 1, func() {
		p.hoistFactors()
		countDown(param("stride"), p.lanes*p.columns, func() {
			p.transform(rows(dst), rows(src))
			advance(p.bytes()*p.columns, dst, src)
		})
		asm.ADDQ(apart[radix-1], dst)
		asm.ADDQ(apart[radix-1], src)
		p.skipNodes(1)
	})
}

// skipNodes moves on by count nodes. The inverse reads the table backwards.
func (p *nttPass) skipNodes(count int) {
	if p.inverse {
		asm.SUBQ(operand.U8(count), p.node)
	} else {
		asm.ADDQ(operand.U8(count), p.node)
	}
}

// hoistFactors loads the node's factors once, if there are registers for them.
func (p *nttPass) hoistFactors() {
	if p.isa == avx2 {
		return
	}
	hoisted := map[[2]int]factor{}
	for depth := range p.layers {
		for group := 0; group < 1<<depth && !p.scales(depth); group++ {
			hoisted[[2]int{depth, group}] = p.hold(p.root(depth, group, 1))
		}
	}
	p.hoisted = hoisted
}

// scales reports whether the layer at this depth is the inverse's very last.
func (p *nttPass) scales(depth int) bool { return p.inverse && p.last && depth == 0 }

// root returns the factors of count groups of butterflies, from the given one
// on, among those that lie depth layers below the current node.
func (p *nttPass) root(depth, group, count int) factor {
	if w, ok := p.hoisted[[2]int{depth, group}]; ok {
		return w
	}
	if p.inverse {
		group = 1<<depth - count - group
	}
	return func(table int) vec {
		at := p.rootsAt(table, depth).Offset(8 * group)
		if count == 1 {
			return p.broadcast(at)
		}
		return p.shuffle.factors(at, count)
	}
}

// rootsAt addresses word node·2^depth of a table.
func (p *nttPass) rootsAt(table, depth int) operand.Mem {
	if p.scaled == nil || p.scaledDepth != depth {
		p.scaled, p.scaledDepth = asm.GP64(), depth
		asm.IMUL3Q(operand.U32(1<<depth), p.node, p.scaled)
	}
	return word(p.tables[table], p.scaled)
}

// transform loads vectors, takes them through the pass and stores them.
func (p *nttPass) transform(dst, src vec) {
	p.scaled = nil // the loop comes back here with another node
	v := make(vec, len(src))
	for i := range v {
		loaded := p.load(src[i : i+1])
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
			p.butterflies(v, first, layer, depth, p.leaf && depth == depths-1)
		}
	}
	p.move(v, dst)
}

// butterflies does one batch of the butterflies of a layer, updating v.
func (p *nttPass) butterflies(v vec, first, layer, depth int, bottom bool) {
	// Below the layers between vectors, each pair of neighbours holds several groups.
	within := max(0, depth-p.layers+1)
	half := p.columns << max(0, p.layers-1-depth)
	position := func(i int) int { return (first+i)/half*2*half + (first+i)%half }
	x, y := make(vec, p.batch), make(vec, p.batch)
	for i := range x {
		x[i], y[i] = v[position(i)], v[position(i)+half]
	}
	w := func(table int) (batch vec) {
		for i := 0; i < p.batch; i += half {
			root := p.root(depth, (first+i)/half<<within, 1<<within)(table)
			batch = append(batch, slices.Repeat(root, min(half, p.batch))...)
		}
		return batch
	}

	switch {
	case p.scales(depth):
		x, y = p.math.spread(x, y)
		x, y = p.math.product(x, p.factorParam("even")), p.math.product(y, p.factorParam("odd"))
	case p.inverse:
		if bottom {
			x, y = p.shuffle.ascend(x, y, within+1)
		}
		x, y = p.math.inverse(x, y, w, layer)
		if within > 0 {
			x, y = p.shuffle.ascend(x, y, within)
		}
	default:
		if within > 0 {
			x, y = p.shuffle.descend(x, y, within)
		}
		x, y = p.math.forward(x, y, w, layer)
		if bottom {
			x, y = p.shuffle.descend(p.math.leave(x), p.math.leave(y), within+1)
		}
	}

	for i := range x {
		v[position(i)], v[position(i)+half] = x[i], y[i]
	}
}

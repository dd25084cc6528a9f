package decodable

import (
	"encoding/binary"

	"github.com/winnow/winnow/internal/wire"
)

// maxParts bounds the distinct parts of a recipe, and so the work of reading it.
const maxParts = 1 << 12

// repeated stands in place of a Kind before the number of an earlier part.
const repeated = int(Any)

// Append appends the recipe's encoding. A part's N and D follow from its
// parent's, and a part that is used again is written as its number.
func (r *Recipe) Append(out []byte) []byte {
	return r.appendPart(wire.AppendInt(binary.AppendUvarint(out, r.N), r.D), map[*Recipe]int{})
}

func (r *Recipe) appendPart(out []byte, written map[*Recipe]int) []byte {
	if number, ok := written[r]; ok {
		return wire.AppendInt(out, repeated, number)
	}
	out = wire.AppendInt(out, int(r.Kind))
	switch r.Kind {
	case Covering:
		out = append(wire.AppendInt(out, r.Rows), r.array...)
	case RecursiveA, RecursiveC:
		out = binary.AppendUvarint(wire.AppendInt(out, r.pad), r.args[0])
		out = r.bottom.appendPart(r.top.appendPart(out, written), written)
	default:
		out = wire.AppendInt(out, r.pad)
		for _, a := range r.args[:families[r.Kind].arity] {
			out = binary.AppendUvarint(out, a)
		}
	}
	written[r] = len(written)
	return out
}

// Read reads what Append wrote, and checks that every part keeps its guarantee.
// It returns nil, with the cause in the reader, if not.
func Read(in *wire.Reader) *Recipe {
	n := in.Uint()
	d := in.Int("the list size", 1, int(min(n, MaxList)))
	if in.Err() != nil {
		return nil
	}
	p := parser{in: in}
	return p.part(Spec{N: n, D: d}, true)
}

type parser struct {
	in    *wire.Reader
	parts []*Recipe
}

// part recurses at most 64 deep, since each step at least halves N.
func (p *parser) part(s Spec, root bool) *Recipe {
	kind := Kind(p.in.Int("the construction", 0, int(Kinds)-1))
	switch {
	case p.in.Err() != nil:
		return nil
	case int(kind) == repeated:
		return p.earlier(s)
	case kind == Covering && root:
		return p.covering(s)
	case kind == Covering:
		p.in.Failf("a covering array is part of a recursion")
		return nil
	}
	r := &Recipe{Spec: s, Kind: kind, pad: p.in.Int("the count of added rows", 0, MaxRows)}
	var found shape
	if kind == RecursiveA || kind == RecursiveC {
		found = p.recursion(r)
	} else {
		for i := range families[kind].arity {
			r.args[i] = p.in.Uint()
		}
		found = families[kind].measure(s.N, s.D, r.args)
	}
	switch {
	case found.rows == 0 || found.weight == 0 && (r.pad > 0 || kind == RecursiveC):
		p.in.Failf("construction %q, as given, does not list %d of %d elements", kind.Name(), s.D, s.N)
	case found.rows > uint64(MaxRows-r.pad):
		p.in.Failf("the matrix has more than %d rows", MaxRows)
	case len(p.parts) == maxParts:
		p.in.Failf("the recipe has more than %d parts", maxParts)
	}
	if p.in.Err() != nil {
		return nil
	}
	r.Rows, r.Weight = int(found.rows)+r.pad, int(found.weight)+r.pad
	p.parts = append(p.parts, r)
	return r
}

func (p *parser) earlier(s Spec) *Recipe {
	number := p.in.Int("the number of a repeated part", 0, len(p.parts)-1)
	if p.in.Err() != nil {
		return nil
	}
	if r := p.parts[number]; r.N == s.N && r.D == s.D {
		return r
	}
	p.in.Failf("part %d is repeated where it does not fit", number)
	return nil
}

func (p *parser) recursion(r *Recipe) shape {
	blocks := uint64(p.in.Int("the count of blocks", 2, int(min(r.N, MaxRows))))
	if p.in.Err() != nil || r.D < 2 {
		return shape{}
	}
	r.args[0] = blocks
	top, bottom := parts(r.Spec, blocks)
	if r.top = p.part(top, false); r.top == nil {
		return shape{}
	}
	if r.bottom = p.part(bottom, false); r.bottom == nil {
		return shape{}
	}
	return stack(blocks, r.top, r.bottom)
}

func (p *parser) covering(s Spec) *Recipe {
	if !coveringServes(s) {
		p.in.Failf("a covering array for %d of %d elements is too large to verify", s.D, s.N)
		return nil
	}
	r := &Recipe{Spec: s, Kind: Covering, Rows: p.in.Int("the count of rows", 1, maxCoveringRows)}
	cells := r.Rows * int(s.N)
	r.array = append(r.array, p.in.Bytes(wire.PackedSize(cells, 1))...)
	if p.in.Err() == nil && (wire.BitsAt(r.array, int64(cells), 8) != 0 || !hasStrength(r)) {
		p.in.Failf("the bits are no covering array of strength %d", s.D)
	}
	if p.in.Err() != nil {
		return nil
	}
	return r
}

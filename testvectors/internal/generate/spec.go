package main

import (
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

var codes = []compress.Code{compress.Stacked, compress.Syndrome, compress.Guaranteed}

func newPlan(scheme he.Scheme, params compress.Params) ops.Hex {
	return stored(must(compress.NewPlan(scheme, params)))
}

// A spec is the fields that start a plan or digest, with no limits on them.
type spec struct {
	name, encoding                                       []byte
	slots, length, maxNonZero, failureBits, payloadBytes uint64
	noiseBudget, selector, maxValue, code                uint64
	rows                                                 []uint64
	matrix                                               []byte
	keyBits, checks                                      uint64
	layout                                               []byte
	rest                                                 []byte // of the body
}

func (s *spec) sizes() []*uint64 {
	return []*uint64{&s.slots, &s.length, &s.maxNonZero, &s.failureBits, &s.payloadBytes, &s.noiseBudget, &s.selector, &s.maxValue, &s.code}
}

// edited returns a plan or digest with its spec changed.
func edited(envelope []byte, edit func(*spec)) ops.Hex {
	const stackedCode, guaranteedCode = 0, 2
	r := wire.NewReader("spec", bodyOf(envelope))
	s := spec{name: r.Blob("name"), encoding: r.Blob("encoding")}
	for _, size := range s.sizes() {
		*size = r.Uint()
	}
	switch s.code {
	case stackedCode:
		for range r.Uint() {
			s.rows = append(s.rows, r.Uint())
		}
	case guaranteedCode:
		s.matrix = r.Blob("matrix")
	}
	s.keyBits, s.checks, s.layout = r.Uint(), r.Uint(), r.Blob("layout")
	s.rest = r.Bytes(r.Len())
	check(r.Close())

	edit(&s)
	body := slices.Concat(blob(s.name), blob(s.encoding))
	for _, size := range s.sizes() {
		body = append(body, numbers(*size)...)
	}
	switch s.code {
	case stackedCode:
		body = slices.Concat(body, numbers(uint64(len(s.rows))), numbers(s.rows...))
	case guaranteedCode:
		body = append(body, blob(s.matrix)...)
	}
	return seal(string(envelope[:4]), body, numbers(s.keyBits, s.checks), blob(s.layout), s.rest)
}

// Where a digest's fields lie in spec.rest.
const (
	keyAt    = 32
	rangesAt = keyAt + 16
)

// A fault is a named change to a spec.
type fault struct {
	name string
	edit func(*spec)
}

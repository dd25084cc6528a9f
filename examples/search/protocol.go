package main

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"

	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A word hashes to 8 digits from 0 to 31. The server multiplies one encrypted
// bit for each digit, in a tree of depth 3.
const (
	digits = 8
	base   = 32
)

// newScheme returns the parameters that both sides use. NewScheme would refuse
// any below 128 bits of security.
func newScheme(private bool) (*bfv.Scheme, error) {
	literal := bgv.ParametersLiteral{
		LogN:             14,
		PlaintextModulus: 786433,
		// Two primes are left for compression. One goes to the multiplication
		// by the clear filters, and three to the tree.
		LogQ: []int{50, 50, 38, 38, 38, 38},
		// Three special primes make the keys less than half as large as one would.
		LogP: []int{51, 51, 51},
	}
	if private { // a third prime for compression, which leaves room for two special ones
		literal.LogQ, literal.LogP = append([]int{50}, literal.LogQ...), []int{55, 55}
	}
	params, err := bgv.NewParametersFromLiteral(literal)
	if err != nil {
		return nil, err
	}
	return bfv.NewScheme(params, bfv.Options{})
}

// keys are the client's public keys. They serve any number of queries.
type keys struct {
	matching    []byte // lattigo's relinearisation and rotation keys
	compression []byte // a bfv.EvaluationKeys
}

// A tableSize is all that the client is told of the server's table.
type tableSize struct{ entries, payloadBytes int }

// retrieval describes a digest with room for capacity matching entries.
func (t tableSize) retrieval(capacity int, private bool) compress.Params {
	return compress.Params{Length: t.entries, MaxNonZero: capacity, Selector: true, PayloadBytes: t.payloadBytes, Private: private}
}

// A query is one encrypted word.
type query struct {
	salt       [32]byte // random, so that no text is unlucky with the hash every time
	ciphertext []byte
}

// A filter is a Bloom filter: bit v of element j says that some word has v as
// its digit j.
type filter [digits]uint32

func newFilter(salt [32]byte, words ...string) filter {
	var f filter
	for _, word := range words {
		hash := sha256.Sum256(append(salt[:], word...))
		for j := range f {
			f[j] |= 1 << (hash[j] % base)
		}
	}
	return f
}

// bit lays a filter out over the slots of a ciphertext, again and again. A slot
// has digit slot mod 8, and a rotation by 8 brings it that digit's next value.
func (f *filter) bit(slot int) uint64 {
	return uint64(f[slot%digits] >> (slot / digits % base) & 1)
}

// A piece is a payload: the part of a record's text that starts at offset.
type piece struct {
	record
	offset int
}

func (p piece) marshal() []byte {
	header := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(p.id)), uint64(p.offset))
	return append(header, p.text...)
}

var errPiece = errors.New("the server sent a malformed piece of a record")

func unmarshalPiece(data []byte) (piece, error) {
	var header [2]int
	for i := range header {
		value, size := binary.Uvarint(data)
		if size <= 0 || value >= 1<<31 {
			return piece{}, errPiece
		}
		header[i], data = int(value), data[size:]
	}
	return piece{record{header[0], string(data)}, header[1]}, nil
}

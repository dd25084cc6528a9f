package ops

import (
	"bytes"
	"math/big"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/kwise"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
)

// The operations on encodings, fields and hash functions.
var (
	WireOpen        = define("wire.open", wireOpen)
	WireNumbers     = define("wire.numbers", wireNumbers)
	WirePacked      = define("wire.packed", wirePacked)
	FieldModulus    = define("field.modulus", fieldModulus)
	FieldArithmetic = define("field.arithmetic", fieldArithmetic)
	PRFDerive       = define("prf.derive", prfDerive)
	PRFEval         = define("prf.eval", prfEval)
	PRFAt           = define("prf.at", prfAt)
	VectorEntry     = define("prvector.entry", vectorEntry)
	VectorIndex     = define("prvector.index", vectorIndex)
	KwiseHash       = define("kwise.hash", kwiseHash)
)

// Their inputs and outputs.
type (
	// Envelope is the input of wire.open.
	Envelope struct {
		Magic string `json:"magic"`
		Data  Hex    `json:"data"`
	}
	// Body is its output.
	Body struct {
		Body Hex `json:"body"`
	}
	// Data is the input of wire.numbers.
	Data struct {
		Data Hex `json:"data"`
	}
	// Numbers is its output.
	Numbers struct {
		Numbers List[uint64] `json:"numbers"`
	}
	// Packed is the input of wire.packed.
	Packed struct {
		Data  Hex `json:"data"`
		Count int `json:"count"`
		Width int `json:"width"`
	}
	// Values is a list of results.
	Values[T any] struct {
		Values List[T] `json:"values"`
	}
	// Field names GF(P^Degree).
	Field struct {
		P      uint64 `json:"p"`
		Degree int    `json:"degree"`
	}
	// Modulus is the output of field.modulus.
	Modulus struct {
		Modulus List[uint64] `json:"modulus"`
	}
	// Operands is the input of field.arithmetic.
	Operands struct {
		Field
		A List[uint64] `json:"a"`
		B List[uint64] `json:"b"`
	}
	// Results is its output.
	Results struct {
		Sum        List[uint64] `json:"sum"`
		Difference List[uint64] `json:"difference"`
		Product    List[uint64] `json:"product"`
		Inverse    List[uint64] `json:"inverse"`
	}
	// Derivation is the input of prf.derive.
	Derivation struct {
		Key   Seed   `json:"key"`
		Label string `json:"label"`
	}
	// Key is its output.
	Key struct {
		Key Seed `json:"key"`
	}
	// Evaluation is the input of prf.eval.
	Evaluation struct {
		Key    Seed      `json:"key"`
		Size   *big.Int  `json:"size"`
		Inputs List[Hex] `json:"inputs"`
	}
	// Counters is the input of prf.at.
	Counters struct {
		Key    Seed   `json:"key"`
		Size   uint64 `json:"size"`
		Stream uint64 `json:"stream"`
		Start  uint64 `json:"start"`
		Count  int    `json:"count"`
	}
	// Vector names a pseudorandom vector.
	Vector struct {
		Seed Seed `json:"seed"`
		Field
		Bits   int `json:"bits"`
		Length int `json:"length"`
	}
	// VectorIndices is the input of prvector.entry.
	VectorIndices struct {
		Vector
		Indices List[int] `json:"indices"`
	}
	// Permuted is its output.
	Permuted struct {
		Permuted List[*big.Int] `json:"permuted"`
		Entries  List[[]uint64] `json:"entries"`
	}
	// VectorEntries is the input of prvector.index.
	VectorEntries struct {
		Vector
		Entries List[[]uint64] `json:"entries"`
	}
	// Indices is its output.
	Indices struct {
		Indices List[int] `json:"indices"`
	}
	// Family is the input of kwise.hash.
	Family struct {
		Independence int       `json:"independence"`
		Range        uint64    `json:"range"`
		KeySize      int       `json:"key_size"`
		Functions    int       `json:"functions"`
		Random       Hex       `json:"random"`
		Keys         List[Hex] `json:"keys"`
	}
	// Hashes is its output.
	Hashes struct {
		Hashes List[[]uint64] `json:"hashes"`
	}
)

func wireOpen(in Envelope) (Body, error) {
	r, err := wire.Format{Name: "object", Magic: in.Magic, Version: 1}.Open(in.Data)
	if err != nil {
		return Body{}, err
	}
	return Body{r.Bytes(r.Len())}, nil
}

func wireNumbers(in Data) (out Numbers, err error) {
	r := wire.NewReader("numbers", in.Data)
	for r.Len() > 0 {
		out.Numbers = append(out.Numbers, r.Uint())
	}
	return out, r.Close()
}

func wirePacked(in Packed) (Values[uint64], error) {
	r, values := wire.NewReader("values", in.Data), make([]uint64, in.Count)
	r.Packed(values, in.Width)
	return Values[uint64]{values}, r.Close()
}

func fieldModulus(in Field) (Modulus, error) {
	f, err := field.New(in.P, in.Degree)
	return Modulus{f.Modulus()}, err
}

func fieldArithmetic(in Operands) (out Results, err error) {
	f, err := field.New(in.P, in.Degree)
	for i, a := range in.A {
		out.Sum, out.Difference = append(out.Sum, f.Add(a, in.B[i])), append(out.Difference, f.Sub(a, in.B[i]))
		out.Product, out.Inverse = append(out.Product, f.Mul(a, in.B[i])), append(out.Inverse, f.Inv(a))
	}
	return out, err
}

func prfDerive(in Derivation) (Key, error) { return Key{prf.New(in.Key).Derive(in.Label)}, nil }

func prfEval(in Evaluation) (out Values[*big.Int], err error) {
	f, err := prf.New(in.Key).BigCodomain(in.Size)
	for _, input := range in.Inputs {
		out.Values = append(out.Values, f.Eval(input))
	}
	return out, err
}

func prfAt(in Counters) (Values[uint64], error) {
	f, err := prf.New(in.Key).Codomain(in.Size)
	values := make([]uint64, in.Count)
	f.Fill(values, in.Stream, in.Start)
	return Values[uint64]{values}, err
}

func (v Vector) over(name Field) (*prvector.Vector, error) {
	f, err := field.New(name.P, name.Degree)
	if err != nil {
		return nil, err
	}
	return prvector.New(v.Seed, f, v.Length, v.Bits)
}

func vectorEntry(in VectorIndices) (out Permuted, err error) {
	vector, err := in.over(in.Field)
	if err != nil {
		return out, err
	}
	if out.Entries, err = each(in.Indices, vector.Entry); err != nil {
		return out, err
	}
	// Over GF(2), an entry is the permutation's bits.
	binary, err := in.over(Field{2, 1})
	if err != nil {
		return out, err
	}
	out.Permuted, err = each(in.Indices, func(index int) (*big.Int, error) {
		digits, err := binary.Entry(index)
		permuted := new(big.Int)
		for i, digit := range digits {
			permuted.SetBit(permuted, i, uint(digit))
		}
		return permuted, err
	})
	return out, err
}

func vectorIndex(in VectorEntries) (out Indices, err error) {
	vector, err := in.over(in.Field)
	for _, entry := range in.Entries {
		index, ok := vector.Index(entry)
		if !ok {
			index = -1
		}
		out.Indices = append(out.Indices, index)
	}
	return out, err
}

func kwiseHash(in Family) (out Hashes, err error) {
	params := kwise.Params{Independence: in.Independence, Range: in.Range, KeySize: in.KeySize, Functions: in.Functions}
	hash, err := kwise.New(params, bytes.NewReader(in.Random))
	if err != nil {
		return out, err
	}
	out.Hashes, err = each(in.Keys, func(key Hex) ([]uint64, error) {
		hashes := make([]uint64, in.Functions)
		return hashes, hash.Fill(hashes, key)
	})
	return out, err
}

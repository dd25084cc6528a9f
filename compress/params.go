package compress

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/stacked"
)

// Limits on a plan. A later release may raise them.
const (
	// MaxLength is the longest vector.
	MaxLength = 1 << 30
	// MaxCapacity is the largest Params.MaxNonZero.
	MaxCapacity = 1 << 20
	// MaxPayloadBytes is the longest payload.
	MaxPayloadBytes = 1 << 20
)

const (
	defaultFailureBits = 40
	defaultPrivacyBits = 40
	maxFailureBits     = 128
	maxNoiseBudget     = 1 << 12

	// The logarithms that decode a scheme of exponents grow with these.
	defaultExponentValue = 1 << 16
	maxExponentValue     = 1 << 32
)

// A Code is a way to sketch a vector and decode the sketch.
type Code string

// The codes.
const (
	// Auto picks the fastest code by the scheme's cost model, or a smaller one
	// that is nearly as fast, among those whose digest is at most twice the
	// smallest and no larger than Whole's. The empty Code means Auto.
	Auto Code = "auto"
	// Stacked is a stacked IBLT. It serves every scheme and any MaxNonZero.
	Stacked Code = "stacked"
	// Syndrome takes power sums, two for each non-zero entry or one for a
	// selector. It serves slot-packed BFV, up to a MaxNonZero of 4096.
	Syndrome Code = "syndrome"
	// Guaranteed is an IBLT on a matrix whose peeling cannot stall. It serves
	// every scheme, and is small only for a MaxNonZero of a few. What remains
	// probabilistic is that a cell of several entries passes for a cell of
	// one, and the scheme's own decryption.
	Guaranteed Code = "guaranteed"
	// Bucketed spreads the entries over many small syndromes, so that the
	// server's time hardly grows with MaxNonZero. It serves slot-packed BFV, and
	// pays from a MaxNonZero of about a thousand.
	Bucketed Code = "bucketed"
	// Whole sends every entry, and small values several to a word. It serves
	// every scheme, and is smallest where MaxNonZero is a large share of Length.
	Whole Code = "whole"
)

// Params says what a plan is for. Length and MaxNonZero are required.
type Params struct {
	// Length is the number of entries in the vector, n.
	Length int
	// MaxNonZero is how many of them may be non-zero, t.
	MaxNonZero int
	// FailureBits is κ: the promise fails with probability at most 2^−κ.
	// The default is 40, and the most is 128.
	FailureBits int
	// Code is the code to use. The default is Auto.
	Code Code
	// Selector says that every entry is 0 or 1, which halves a syndrome.
	Selector bool
	// MaxValue is the largest value; a larger one is ErrValueRange. Under
	// ElGamal the default is 2^16 and the most is 2^32. Otherwise the default
	// is the whole field.
	MaxValue uint64
	// Signed lets entries be negative, down to −MaxValue: see Entry.Negative. It is for
	// schemes of exponents, such as ElGamal. In a field, −x comes back as p − x.
	Signed bool
	// PayloadBytes is the length of the longest payload, or 0 for none.
	PayloadBytes int
	// NoiseBudget is the bits of noise budget that the ciphertexts will have
	// left, where that is less than their level suggests. By default the level
	// decides. A negative one, which is how a spent budget measures, is ErrNoise.
	NoiseBudget int
	// Private makes a digest show the key's owner its entries and their payloads, and
	// nothing else of the payloads or of the circuit that made the ciphertexts.
	// Under BFV it takes about 45 more bits of noise budget, and keys made for it.
	// SECURITY.md says against whom it holds.
	Private bool
	// PrivacyBits bounds a private digest's statistical distance from one that has
	// only the answer, by 2^−PrivacyBits. The default is 40, and the most is 128.
	// It implies Private.
	PrivacyBits int
	// Rows replaces the planner's layout, for example by stacked.PaperLayout,
	// and implies the stacked code.
	Rows stacked.Layout
}

func (p Params) clone() Params {
	p.Rows = slices.Clone(p.Rows)
	return p
}

// withDefaults fills in the zero fields for a scheme, and caps MaxNonZero.
func (p Params) withDefaults(info he.Info) Params {
	p.FailureBits = cmp.Or(p.FailureBits, defaultFailureBits)
	if p.Code = cmp.Or(p.Code, Auto); p.Code == Auto && p.Rows != nil {
		p.Code = Stacked
	}
	if p.Private = p.Private || p.PrivacyBits != 0; p.Private {
		p.PrivacyBits = cmp.Or(p.PrivacyBits, defaultPrivacyBits)
	}
	p.MaxNonZero = min(p.MaxNonZero, p.Length)
	if p.Selector {
		p.MaxValue = cmp.Or(p.MaxValue, 1)
	}
	if info.Field == nil {
		p.MaxValue = cmp.Or(p.MaxValue, defaultExponentValue)
	}
	return p
}

// check reports what is wrong with params that have their defaults.
func (p Params) check(info he.Info) error {
	if p.NoiseBudget < 0 {
		return fmt.Errorf("%w: %w: NoiseBudget is %d, so the ciphertexts have none left: use a shallower circuit or a larger modulus", ErrParams, ErrNoise, p.NoiseBudget)
	}
	for _, r := range []struct {
		name             string
		value, low, high int
	}{
		{"Length", p.Length, 1, MaxLength},
		{"MaxNonZero", p.MaxNonZero, 1, MaxCapacity},
		{"FailureBits", p.FailureBits, 1, maxFailureBits},
		{"PrivacyBits", p.PrivacyBits, 0, maxFailureBits},
		{"PayloadBytes", p.PayloadBytes, 0, MaxPayloadBytes},
		{"NoiseBudget", p.NoiseBudget, 0, maxNoiseBudget},
	} {
		if r.value < r.low || r.value > r.high {
			return fmt.Errorf("%w: %s is %d, outside %d to %d", ErrParams, r.name, r.value, r.low, r.high)
		}
	}
	switch {
	case info.Slots < 1:
		return fmt.Errorf("%w: the scheme was not made by its constructor", ErrParams)
	case p.Rows != nil && p.Code != Stacked:
		return fmt.Errorf("%w: Rows are for the stacked code, not the %s code", ErrParams, p.Code)
	case p.Selector && p.MaxValue != 1:
		return fmt.Errorf("%w: a selector's values are 0 and 1, but MaxValue is %d", ErrParams, p.MaxValue)
	case p.Signed && p.Selector:
		return fmt.Errorf("%w: a selector's values are 0 and 1, so it cannot be Signed", ErrParams)
	case p.Signed && info.Field != nil:
		return fmt.Errorf("%w: Signed is for ElGamal: under %s a negative entry comes back modulo %d without it", ErrParams, info.Name, info.Field.Characteristic())
	case info.Field == nil && (p.MaxValue < 1 || p.MaxValue > maxExponentValue):
		return fmt.Errorf("%w: MaxValue is %d, and %s decrypts values up to 2^32", ErrParams, p.MaxValue, info.Name)
	case info.Field != nil && p.MaxValue > info.Field.Max():
		return fmt.Errorf("%w: MaxValue is %d, and the plaintext field ends at %d", ErrParams, p.MaxValue, info.Field.Max())
	case info.Field == nil && p.PayloadBytes > 0:
		return fmt.Errorf("%w: payloads are not supported under ElGamal (%s), where every word would cost a discrete logarithm: use BFV", ErrParams, info.Name)
	case info.Record > 0 && p.PayloadBytes > 0:
		return fmt.Errorf("%w: payloads are not supported where entries are records", ErrParams)
	}
	return nil
}

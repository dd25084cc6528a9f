package bfv

import (
	"bytes"
	"context"
	"fmt"
	"math"

	"github.com/tuneinsight/lattigo/v5/ring"
	lattigobfv "github.com/tuneinsight/lattigo/v5/schemes/bfv"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
)

// Packing says what a plaintext holds.
type Packing int

// The packings.
const (
	// EntryPerSlot packs the vector into the slots of its ciphertexts, in order.
	EntryPerSlot Packing = iota
	// RecordInSlots has a ciphertext for each entry, a record of all its slots.
	RecordInSlots
	// RecordInCoefficients is the same for plaintexts that are not batched.
	RecordInCoefficients
)

// Options adjusts a scheme. The zero value is the default.
type Options struct {
	// Packing says what a plaintext holds.
	Packing Packing
	// AllowInsecure accepts parameters below 128 bits of security, and ring
	// degrees down to 2^10. It is for tests.
	AllowInsecure bool
	// AllowSparseSecret accepts a secret with fewer than half of its coefficients
	// non-zero, and keeps every other check. The security tables do not cover it,
	// so you need an estimate of your own. That must cover the evaluation keys
	// too, whose modulus may be above yours: see SECURITY.md.
	AllowSparseSecret bool
}

// A Scheme is a set of parameters, as an he.Scheme. It is safe for concurrent use.
type Scheme struct {
	params  bgv.Parameters
	packing Packing
	options Options
	info    he.Info
	engine  *lattice.Engine
}

var errNoScheme = fmt.Errorf("%w: no BFV scheme: make one with NewScheme", he.ErrParams)

// NewScheme wraps lattigo's BGV or BFV parameters, of ring degree 2^12 to 2^16.
// It returns ErrInsecure for those that it cannot place at 128 bits of security.
func NewScheme[P bgv.Parameters | lattigobfv.Parameters](params P, options Options) (*Scheme, error) {
	s := &Scheme{packing: options.Packing, options: options}
	switch p := any(params).(type) {
	case bgv.Parameters:
		s.params = p
	case lattigobfv.Parameters:
		s.params = p.Parameters
	}
	if err := checkParameters(s.params, options); err != nil {
		return nil, err
	}
	plaintextField, err := field.New(s.params.PlaintextModulus(), 1)
	if err != nil {
		return nil, fmt.Errorf("the plaintext modulus: %w", err)
	}
	own := lattice.Params{
		LogN: s.params.LogN(), Plaintext: primeOf(s.params.RingT().SubRings[0]), Slots: s.params.RingT().N(),
		Generator: 5, Form: lattice.OverP, Packing: lattice.Packing(options.Packing),
		SecretVariance: variance(s.params.Xs(), s.params.N()), ErrorDeviation: math.Sqrt(variance(s.params.Xe(), s.params.N())),
		MaxModulusBits: maxModulusBits(s.params.LogN()),
	}
	for _, prime := range s.params.RingQ().SubRings {
		own.Primes = append(own.Primes, primeOf(prime))
	}
	if s.engine, err = lattice.New(own); err != nil {
		return nil, err
	}
	s.info = he.Info{Name: "bfv", Encoding: s.encode(), Field: plaintextField, Slots: s.engine.EntriesPerCiphertext()}
	if options.Packing == EntryPerSlot {
		s.info.Locators = s.engine
	} else {
		s.info.Record = own.Slots
	}
	return s, nil
}

func primeOf(r *ring.SubRing) lattice.Prime {
	return lattice.Prime{Q: r.Modulus, Psi: ring.ModExp(r.PrimitiveRoot, (r.Modulus-1)/r.NthRoot, r.Modulus)}
}

func (s *Scheme) valid() error {
	if s == nil || s.engine == nil {
		return errNoScheme
	}
	return nil
}

// Parameters returns the lattigo parameters.
func (s *Scheme) Parameters() bgv.Parameters {
	if s == nil {
		return bgv.Parameters{}
	}
	return s.params
}

// Info implements he.Scheme.
func (s *Scheme) Info() he.Info {
	if s == nil {
		return he.Info{}
	}
	info := s.info
	info.Encoding = bytes.Clone(info.Encoding)
	return info
}

// Schedule implements he.Scheme.
func (s *Scheme) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	if err := s.valid(); err != nil {
		return he.Schedule{}, err
	}
	return s.engine.Schedule(sketch)
}

// Merge implements he.Scheme.
func (s *Scheme) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	return s.engine.Merge(sketch, partials)
}

// Finish implements he.Scheme.
func (s *Scheme) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	return s.engine.Finish(sketch, partial)
}

// Prepare implements he.Preparer.
func (s *Scheme) Prepare(ctx context.Context, sketch *he.Sketch, part int, run he.Run) (he.Table, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	if ctx == nil || run.Progress == nil {
		return nil, fmt.Errorf("%w: Prepare needs a context and a Progress", he.ErrParams)
	}
	return s.engine.Prepare(ctx, sketch, part, run)
}

// A Plan is what this package needs of a *compress.Plan, which is the type to
// pass.
type Plan interface {
	// Sketch returns the plan's linear map under a scheme.
	Sketch(he.Scheme) (*he.Sketch, error)
}

// Needs is what a plan asks of the ciphertexts and the keys.
type Needs struct {
	// Level is the level to leave for the planned method, in ciphertexts that
	// are fresh or just rescaled. Below it, Compress falls back to a slower
	// method with the same digest, which spends about half the noise budget.
	Level int
	// MinLevel is the level below which no method can work, and Compress
	// refuses to start.
	MinLevel int
	// RotationKeys says whether the evaluation keys must include the two
	// rotation keys. Every plan needs the ring-switching and packing keys.
	RotationKeys bool
}

// Needs returns what plan asks for.
func (s *Scheme) Needs(plan Plan) (Needs, error) {
	if err := s.valid(); err != nil {
		return Needs{}, err
	}
	if plan == nil {
		return Needs{}, fmt.Errorf("%w: no plan", he.ErrParams)
	}
	sketch, err := plan.Sketch(s)
	if err != nil {
		return Needs{}, err
	}
	needs, err := s.engine.Needs(sketch)
	return Needs(needs), err
}

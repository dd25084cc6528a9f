package rns

import (
	"bytes"
	"context"
	"errors"
	"fmt"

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
	// Parties, if above 1, says that the secret key is the sum of that many parties'
	// keys, up to 1,024, and that no one holds it. Each is a [Party], and a
	// [Receiver] opens digests from their shares.
	Parties int
}

// A Scheme is a set of parameters, as an he.Scheme. It is safe for concurrent use.
type Scheme struct {
	params  Parameters
	options Options
	info    he.Info
	engine  *lattice.Engine
}

var errNoScheme = fmt.Errorf("%w: no BFV scheme: make one with NewScheme", he.ErrParams)

// NewScheme checks a description of parameters. It returns ErrInsecure for those
// that it cannot place at 128 bits of security.
//
// lattigo's parameters make the same scheme as in packages he/bfv and he/lattigo6,
// named "bfv", so keys, plans and digests pass between the three. Any other is
// named "rns".
func NewScheme(params Parameters, options Options) (*Scheme, error) {
	if options.Packing < EntryPerSlot || options.Packing > RecordInCoefficients {
		return nil, fmt.Errorf("%w: unknown packing %d", he.ErrParams, options.Packing)
	}
	if options.Parties < 0 || options.Parties > lattice.MaxParties {
		return nil, fmt.Errorf("%w: Parties is %d, outside 0 to %d", he.ErrParams, options.Parties, lattice.MaxParties)
	}
	params, err := params.completed()
	if err != nil {
		return nil, err
	}
	if err := checkSecurity(&params, options); err != nil {
		return nil, err
	}
	s := &Scheme{params: params, options: options}
	if s.info.Field, err = field.New(params.PlaintextModulus, 1); err != nil {
		return nil, fmt.Errorf("the plaintext modulus: %w", err)
	}
	if s.engine, err = lattice.New(params.forEngine(options)); err != nil {
		return nil, err
	}
	s.info.Name, s.info.Encoding = s.encode()
	if s.info.Slots = s.engine.EntriesPerCiphertext(); options.Packing == EntryPerSlot {
		s.info.Locators, s.info.Encoder = s.engine, s.engine
	} else {
		s.info.Record = params.slots()
	}
	return s, nil
}

func (s *Scheme) valid() error {
	if s == nil || s.engine == nil {
		return errNoScheme
	}
	return nil
}

// Parameters returns a copy of the parameters, with the roots and distributions
// filled in.
func (s *Scheme) Parameters() Parameters {
	if s == nil {
		return Parameters{}
	}
	return s.params.clone()
}

// Packing returns what a plaintext holds.
func (s *Scheme) Packing() Packing {
	if s == nil {
		return EntryPerSlot
	}
	return s.options.Packing
}

// Parties returns how many hold a part of the secret key.
func (s *Scheme) Parties() int {
	if s == nil {
		return 1
	}
	return max(1, s.options.Parties)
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

// Schedule implements he.Scheme. If no noise budget is stated, lattigo's ciphertexts
// are taken to be fresh or just rescaled. In other libraries the level says little,
// since products seldom lower it, so the schedule is then the one that spends least.
func (s *Scheme) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	if err := s.valid(); err != nil {
		return he.Schedule{}, err
	}
	return s.schedule(sketch, nil)
}

// schedule takes the keys that will evaluate the sketch, if they are known.
func (s *Scheme) schedule(sketch *he.Sketch, keys *lattice.Keys) (he.Schedule, error) {
	schedule, err := s.engine.Schedule(sketch, keys)
	if err != nil || sketch.NoiseBudget != 0 || s.info.Name == lattigoName {
		return schedule, err
	}
	for tighter := *sketch; schedule.NoiseBudget > 1; {
		tighter.NoiseBudget = schedule.NoiseBudget - 1
		next, err := s.engine.Schedule(&tighter, keys)
		if errors.Is(err, he.ErrNoise) {
			break
		} else if err != nil {
			return he.Schedule{}, err
		}
		schedule = next
	}
	return schedule, nil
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
	// A ciphertext at level l has l + 1 primes.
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
	needs, err := s.needs(plan)
	return Needs{needs.Level, needs.MinLevel, needs.RotationKeys}, err
}

func (s *Scheme) needs(plan Plan) (lattice.Needs, error) {
	if err := s.valid(); err != nil {
		return lattice.Needs{}, err
	}
	if plan == nil {
		return lattice.Needs{}, fmt.Errorf("%w: no plan", he.ErrParams)
	}
	sketch, err := plan.Sketch(s)
	if err != nil {
		return lattice.Needs{}, err
	}
	return s.engine.Needs(sketch)
}

// keysFor returns the keys that some plans need, or that any needs that is not private.
func (s *Scheme) keysFor(plans []Plan) (lattice.Needs, error) {
	all := lattice.Needs{RotationKeys: len(plans) == 0, SharingKey: len(plans) == 0}
	for _, plan := range plans {
		needs, err := s.needs(plan)
		if err != nil {
			return all, err
		}
		all.RotationKeys = all.RotationKeys || needs.RotationKeys
		all.SharingKey = all.SharingKey || needs.SharingKey
		all.PrivateKeys = all.PrivateKeys || needs.PrivateKeys
	}
	return all, nil
}

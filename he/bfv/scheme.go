package bfv

import (
	"context"
	"fmt"

	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/adapter"
	"github.com/winnow/winnow/he/rns"
)

// A Scheme is a set of parameters, as an he.Scheme. It is safe for concurrent use.
type Scheme struct {
	params bgv.Parameters
	inner  *adapter.Scheme
}

func newScheme(params bgv.Parameters, options Options) (*Scheme, error) {
	switch {
	case params.RingT() == nil:
		return nil, fmt.Errorf("%w: the lattigo parameters are empty", he.ErrParams)
	case params.RingType() != ring.Standard:
		return nil, fmt.Errorf("%w: the ring is not the standard one", he.ErrParams)
	}
	scheme, err := rns.NewScheme(descriptionOf(params), options.core())
	if err != nil {
		return nil, err
	}
	return &Scheme{params, adapter.Wrap(scheme)}, nil
}

// UnmarshalScheme is NewScheme for encoded parameters, which may be untrusted.
// The packing and the parties are the encoded ones, whatever options says.
func UnmarshalScheme(data []byte, options Options) (*Scheme, error) {
	scheme, err := rns.UnmarshalScheme(data, options.core())
	if err != nil {
		return nil, err
	}
	if scheme.Parameters().Conventions != rns.Lattigo() {
		return nil, fmt.Errorf("%w: the scheme is another library's: read it with package rns", he.ErrCorrupt)
	}
	params, err := parametersOf(scheme.Parameters())
	if err != nil {
		return nil, fmt.Errorf("%w: BFV scheme: lattigo refuses the parameters: %w", he.ErrCorrupt, err)
	}
	options.Packing, options.Parties = Packing(scheme.Packing()), scheme.Parties()
	return newScheme(params, options)
}

// shared and core are nil, which their packages refuse, if s is nil or zero.
func (s *Scheme) shared() *adapter.Scheme {
	if s == nil {
		return nil
	}
	return s.inner
}

func (s *Scheme) core() *rns.Scheme {
	if s.shared() == nil {
		return nil
	}
	return s.inner.Scheme
}

// Parameters returns the lattigo parameters.
func (s *Scheme) Parameters() bgv.Parameters {
	if s == nil {
		return bgv.Parameters{}
	}
	return s.params
}

// MarshalBinary encodes the parameters and the packing. It gives the same bytes
// as Info's Encoding.
func (s *Scheme) MarshalBinary() ([]byte, error) { return s.core().MarshalBinary() }

// Info implements he.Scheme.
func (s *Scheme) Info() he.Info { return s.core().Info() }

// Schedule implements he.Scheme.
func (s *Scheme) Schedule(sketch *he.Sketch) (he.Schedule, error) { return s.core().Schedule(sketch) }

// Merge implements he.Scheme.
func (s *Scheme) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	return s.core().Merge(sketch, partials)
}

// Finish implements he.Scheme.
func (s *Scheme) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	return s.core().Finish(sketch, partial)
}

// Prepare implements he.Preparer.
func (s *Scheme) Prepare(ctx context.Context, sketch *he.Sketch, part int, run he.Run) (he.Table, error) {
	return s.core().Prepare(ctx, sketch, part, run)
}

// A Plan is what this package needs of a *compress.Plan, which is the type to
// pass.
type Plan interface {
	// Sketch returns the plan's linear map under a scheme.
	Sketch(he.Scheme) (*he.Sketch, error)
}

func corePlans(plans []Plan) []rns.Plan {
	return adapter.Map(plans, func(plan Plan) rns.Plan { return plan })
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
	needs, err := s.core().Needs(plan)
	return Needs(needs), err
}

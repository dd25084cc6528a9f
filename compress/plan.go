package compress

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/stacked"
)

// A Plan fixes a code and its sizes for one scheme and one Params. It holds no
// key and no seed, so one plan serves any number of vectors and recipients. It
// is safe for concurrent use, but for UnmarshalBinary. The getters of a nil or
// zero Plan return zero values.
type Plan struct {
	spec spec

	method       string
	cells        int
	sumBytes     int
	noiseBudget  int
	batch        int
	failureLog2  float64
	distanceLog2 float64
	localSeconds float64
}

var planFormat = wire.Format{Name: "plan", Magic: "WNPL", Version: latestVersion, Oldest: 1}

// NewPlan plans the compression of a vector under scheme, which may also be a
// server or a client.
func NewPlan(scheme he.Scheme, params Params) (*Plan, error) {
	if scheme == nil {
		return nil, fmt.Errorf("%w: no scheme", ErrParams)
	}
	info := scheme.Info()
	params = params.withDefaults(info)
	if err := params.check(info); err != nil {
		return nil, err
	}
	asked := spec{Params: params.clone(), scheme: info.Name, encoding: slices.Clone(info.Encoding), slots: info.Slots}
	chosen, err := planner{scheme, info, asked}.choose()
	if err != nil {
		return nil, err
	}
	return chosen.Plan, nil
}

// Params returns what the plan is for, with the defaults filled in, MaxNonZero at
// most Length, and the Code and Rows that were chosen.
func (p *Plan) Params() Params { return p.orZero().spec.clone() }

// Code returns the code that the plan uses, never Auto.
func (p *Plan) Code() Code { return p.orZero().spec.Code }

// Method names how the scheme will evaluate the code, for people to read.
func (p *Plan) Method() string { return p.orZero().method }

// Cells returns the number of cells of the code: of the whole layout or matrix,
// or else the sums that hold the values, and their check sums.
func (p *Plan) Cells() int { return p.orZero().cells }

// Rows returns the layout of a stacked code, and otherwise nil.
func (p *Plan) Rows() stacked.Layout { return slices.Clone(p.orZero().spec.Rows) }

// Ciphertexts returns how many ciphertexts hold the vector.
func (p *Plan) Ciphertexts() int {
	if p.valid() != nil {
		return 0
	}
	return p.spec.ciphertexts()
}

// FailureLog2 returns log2 of a bound on the probability that the package's
// promise fails, from all sources together. It is at most −FailureBits.
func (p *Plan) FailureLog2() float64 { return p.orZero().failureLog2 }

// DistanceLog2 returns log2 of a bound on a private digest's statistical distance
// from one that has only the answer. It is at most −PrivacyBits, and 0 for a plan
// that is not private.
func (p *Plan) DistanceLog2() float64 { return p.orZero().distanceLog2 }

// NoiseBudget returns the bits of noise budget that the planned method spends,
// or 0 under a scheme without noise.
func (p *Plan) NoiseBudget() int { return p.orZero().noiseBudget }

// Duration estimates how long one core of this machine takes to compress the vector
// under scheme, with full-length payloads that are not prepared. It comes from a
// cost model, so expect it to be right within a factor of two.
func (p *Plan) Duration(scheme he.Scheme) (time.Duration, error) {
	if err := p.usableWith(scheme); err != nil {
		return 0, err
	}
	seconds := p.localSeconds
	if seconds == 0 { // a stored plan has none
		again, err := planner{scheme, scheme.Info(), p.spec}.again()
		if err != nil {
			return 0, err
		}
		seconds = again.localSeconds
	}
	const longest = 1 << 32 // seconds that a Duration holds
	return time.Duration(min(seconds, longest) * float64(time.Second)), nil
}

// DigestBytes returns the exact size of a complete, marshalled digest. BFV keys that
// lack the sharing key give a larger one, which a plan made by their server states.
func (p *Plan) DigestBytes() int {
	if p.valid() != nil {
		return 0
	}
	whole := Digest{spec: p.spec, covered: ranges{{0, p.Ciphertexts()}}}
	return wire.Overhead + len(whole.header()) + p.sumBytes
}

// Sketch returns the shape of the plan's linear map under scheme, for a scheme
// to say what it needs to evaluate it. Its tables have no meaningful seed.
func (p *Plan) Sketch(scheme he.Scheme) (*he.Sketch, error) {
	if err := p.usableWith(scheme); err != nil {
		return nil, err
	}
	_, sketch, err := bind(&p.spec, scheme.Info(), [32]byte{}, weights{})
	return sketch, err
}

func (p *Plan) orZero() *Plan {
	if p == nil {
		return new(Plan)
	}
	return p
}

func (p *Plan) valid() error {
	if p == nil || p.spec.slots == 0 {
		return fmt.Errorf("%w: no plan: make one with NewPlan", ErrParams)
	}
	return nil
}

func (p *Plan) usableWith(scheme he.Scheme) error {
	if err := p.valid(); err != nil {
		return err
	}
	if scheme == nil {
		return fmt.Errorf("%w: no scheme", ErrParams)
	}
	if err := p.spec.fits(scheme.Info()); err != nil {
		return fmt.Errorf("plan: %w", err)
	}
	return nil
}

// MarshalBinary encodes the plan, for workers that must share it.
func (p *Plan) MarshalBinary() ([]byte, error) {
	if err := p.valid(); err != nil {
		return nil, err
	}
	body := wire.AppendBlob(p.spec.encode(), []byte(p.method))
	body = wire.AppendInt(body, p.cells, p.sumBytes, p.noiseBudget, p.batch)
	body = binary.AppendUvarint(body, math.Float64bits(p.failureLog2))
	if p.spec.Private {
		body = binary.AppendUvarint(body, math.Float64bits(p.distanceLog2))
	}
	return planFormat.At(p.spec.version).Seal(body), nil
}

// UnmarshalBinary replaces p by the plan in data. It refuses a failure bound that
// is no probability, but does not compute the plan's figures again,
// so take plans only from a planner that you trust.
func (p *Plan) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(p, planFormat, data)
	if err != nil {
		return err
	}
	read := Plan{spec: readSpec(r, r.Version), method: string(r.Blob("the method"))}
	read.cells = r.Int("the number of cells", 1, codes.MaxSums)
	read.sumBytes = r.Int("the size of the sums", 0, wire.MaxBody)
	read.noiseBudget = r.Int("the noise budget", 0, maxNoiseBudget)
	read.batch = r.Int("the batch", 1, MaxLength)
	if read.failureLog2 = readBound(r, "failure"); read.spec.Private {
		read.distanceLog2 = readBound(r, "distance")
	}
	if err := r.Close(); err != nil {
		return err
	}
	if err := read.spec.design.Verify(read.spec.goal(he.Info{})); err != nil {
		return fmt.Errorf("%w: plan: %w", ErrCorrupt, err)
	}
	*p = read
	return nil
}

func readBound(r *wire.Reader, what string) float64 {
	log2 := math.Float64frombits(r.Uint())
	if math.IsNaN(log2) || log2 > 0 {
		r.Failf("the %s bound is 2^%v, which is no probability", what, log2)
	}
	return log2
}

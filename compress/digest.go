package compress

import (
	"bytes"
	"fmt"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// A Digest is a compressed vector, with its plan and seed. A partial digest
// covers only some of the ciphertexts, keeps full precision so that it can be
// merged, and is larger than the complete one. A Digest is safe for concurrent
// use, but for UnmarshalBinary.
//
// Its checksum catches damage. It is not authenticated.
type Digest struct {
	spec    spec
	seed    [32]byte
	key     he.KeyID
	covered ranges
	sums    []byte // final if the digest is complete, and partial otherwise
}

var digestFormat = wire.Format{Name: "digest", Magic: "WNDG", Version: latestVersion, Oldest: 1}

// Missing returns the ciphertexts that d does not cover. There are none in a
// complete digest.
func (d *Digest) Missing() []Range {
	if d.valid() != nil {
		return nil
	}
	return d.covered.gaps(d.spec.ciphertexts())
}

// Scheme returns the name and encoding, as in he.Info, of the scheme that d was
// made under.
func (d *Digest) Scheme() (name string, encoding []byte) {
	if d == nil {
		return "", nil
	}
	return d.spec.scheme, bytes.Clone(d.spec.encoding)
}

// Params returns those of the plan that d was made under, as [Plan.Params] does.
// They are the server's word.
func (d *Digest) Params() Params {
	if d == nil {
		return Params{}
	}
	return d.spec.clone()
}

// Plan returns the plan that d was made under, with its figures worked out again
// from d's sizes. That is about as much work as NewPlan, so look at a stranger's
// Params first. If another release laid the sums out as scheme would not, the
// plan's Method is empty and its NoiseBudget is 0.
func (d *Digest) Plan(scheme he.Scheme) (*Plan, error) {
	_, sketch, err := d.bind(scheme)
	if err != nil {
		return nil, err
	}
	own, err := planner{scheme, scheme.Info(), d.spec}.again()
	if err != nil {
		return nil, err
	}
	final := d.sums
	if len(d.Missing()) > 0 {
		if final, err = scheme.Finish(sketch, bytes.Clone(d.sums)); err != nil {
			return nil, err
		}
	}
	if !bytes.Equal(own.spec.layout, d.spec.layout) {
		own.method, own.noiseBudget = "", 0
	}
	own.spec, own.sumBytes = d.spec, len(final)
	return own.Plan, nil
}

func (d *Digest) valid() error {
	if d == nil || d.spec.slots == 0 {
		return fmt.Errorf("%w: no digest", ErrParams)
	}
	return nil
}

// fits reports why d cannot be used with scheme.
func (d *Digest) fits(scheme he.Scheme) error {
	if scheme == nil {
		return fmt.Errorf("%w: no scheme or client", ErrParams)
	}
	if err := d.valid(); err != nil {
		return err
	}
	if err := d.spec.fits(scheme.Info()); err != nil {
		return fmt.Errorf("digest: %w", err)
	}
	return nil
}

// setSums adds partials up, and finishes them if d is complete.
func (d *Digest) setSums(scheme he.Scheme, sketch *he.Sketch, partials [][]byte) (err error) {
	complete := len(d.Missing()) == 0
	if complete && len(partials) == 1 {
		d.sums = partials[0]
	} else if d.sums, err = scheme.Merge(sketch, partials); err != nil {
		return err
	}
	if complete {
		d.sums, err = scheme.Finish(sketch, d.sums)
	}
	return err
}

// bind returns the code and sketch of a digest that may be untrusted.
func (d *Digest) bind(scheme he.Scheme) (codes.Code, *he.Sketch, error) {
	if err := d.fits(scheme); err != nil {
		return nil, nil, err
	}
	c, sketch, err := bind(&d.spec, scheme.Info(), d.seed, weights{})
	if err != nil {
		return nil, nil, fmt.Errorf("%w: digest: %w", ErrCorrupt, err)
	}
	return c, sketch, nil
}

func (d *Digest) header() []byte {
	out := append(d.spec.encode(), d.seed[:]...)
	return d.covered.appendTo(append(out, d.key[:]...))
}

// MarshalBinary encodes the digest.
func (d *Digest) MarshalBinary() ([]byte, error) {
	if err := d.valid(); err != nil {
		return nil, err
	}
	header := d.header()
	if len(d.sums) > wire.MaxBody-len(header) {
		return nil, fmt.Errorf("%w: the digest is above the limit of 2 GiB", ErrParams)
	}
	return digestFormat.At(d.spec.version).Seal(append(header, d.sums...)), nil
}

// UnmarshalBinary replaces d by the digest in data, which may be untrusted.
func (d *Digest) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(d, digestFormat, data)
	if err != nil {
		return err
	}
	read := Digest{spec: readSpec(r, r.Version)}
	if err := r.Err(); err != nil {
		return err
	}
	r.Fill(read.seed[:])
	r.Fill(read.key[:])
	read.covered = readRanges(r, read.spec.ciphertexts())
	read.sums = bytes.Clone(r.Bytes(r.Len()))
	if err := r.Close(); err != nil {
		return err
	}
	*d = read
	return nil
}

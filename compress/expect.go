package compress

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
)

// Decompress is the function [Decompress] for a digest that was made under p. It
// refuses any other, before it does any work, with an ErrMismatch that names the
// difference.
//
// Two releases may plan the same Params differently. Unless the server has this
// very plan, or this release and keys from it, use [Params.Decompress].
func (p *Plan) Decompress(client he.Client, digest *Digest) ([]Entry, error) {
	if err := p.usableWith(client); err != nil {
		return nil, err
	}
	if err := digest.fits(client); err != nil {
		return nil, err
	}
	got, want := &digest.spec, &p.spec
	if err := got.sameQuestion(want.Params); err != nil {
		return nil, err
	}
	if got.NoiseBudget != want.NoiseBudget {
		return nil, differs("NoiseBudget", got.NoiseBudget, want.NoiseBudget)
	}
	if err := got.sameChoices(want); err != nil {
		return nil, fmt.Errorf("%w: the server asked for another code or runs another release, which Params.Decompress allows", err)
	}
	return Decompress(client, digest)
}

// Decompress is the function [Decompress] for a digest that was planned for p, by
// any release. It refuses any other, before it does any work, with an ErrMismatch
// that names the difference. Code, Rows and NoiseBudget are the server's to choose
// unless p sets them.
func (p Params) Decompress(client he.Client, digest *Digest) ([]Entry, error) {
	if err := p.expect(client, digest); err != nil {
		return nil, err
	}
	return Decompress(client, digest)
}

func (p Params) expect(scheme he.Scheme, digest *Digest) error {
	if err := digest.fits(scheme); err != nil {
		return err
	}
	p, got := p.withDefaults(scheme.Info()), &digest.spec
	if err := p.check(scheme.Info()); err != nil {
		return err
	}
	switch err := got.sameQuestion(p); {
	case err != nil:
		return err
	case p.NoiseBudget != 0 && p.NoiseBudget != got.NoiseBudget:
		return differs("NoiseBudget", got.NoiseBudget, p.NoiseBudget)
	case p.Code != Auto && p.Code != got.Code:
		return differs("Code", got.Code, p.Code)
	case p.Rows != nil && !slices.Equal(p.Rows, got.Rows):
		return errOtherRows
	}
	return nil
}

// sameQuestion compares the fields that say what an answer means.
func (s *spec) sameQuestion(want Params) error {
	switch {
	case s.Length != want.Length:
		return differs("Length", s.Length, want.Length)
	case s.MaxNonZero != want.MaxNonZero:
		return differs("MaxNonZero", s.MaxNonZero, want.MaxNonZero)
	case s.FailureBits != want.FailureBits:
		return differs("FailureBits", s.FailureBits, want.FailureBits)
	case s.Private != want.Private:
		return differs("Private", s.Private, want.Private)
	case s.PrivacyBits != want.PrivacyBits:
		return differs("PrivacyBits", s.PrivacyBits, want.PrivacyBits)
	case s.Selector != want.Selector:
		return differs("Selector", s.Selector, want.Selector)
	case s.Signed != want.Signed:
		return differs("Signed", s.Signed, want.Signed)
	case s.MaxValue != want.MaxValue:
		return differs("MaxValue", s.MaxValue, want.MaxValue)
	case s.PayloadBytes != want.PayloadBytes:
		return differs("PayloadBytes", s.PayloadBytes, want.PayloadBytes)
	}
	return nil
}

// sameChoices compares what two planners made of the same question.
func (s *spec) sameChoices(want *spec) error {
	switch {
	case s.Code != want.Code:
		return differs("Code", s.Code, want.Code)
	case !slices.Equal(s.Rows, want.Rows):
		return errOtherRows
	case !bytes.Equal(s.layout, want.layout):
		return fmt.Errorf("%w: the digest's sums are laid out for another method or precision", ErrMismatch)
	case !bytes.Equal(s.encode(), want.encode()):
		return fmt.Errorf("%w: the digest's %s code has other sizes", ErrMismatch, s.Code)
	}
	return nil
}

var errOtherRows = fmt.Errorf("%w: the digest has other Rows", ErrMismatch)

func differs[T comparable](field string, got, want T) error {
	return fmt.Errorf("%w: the digest's %s is %v, and %v was expected", ErrMismatch, field, got, want)
}

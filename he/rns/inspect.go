package rns

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/kernel"
	"github.com/winnow/winnow/he/internal/residues"
)

// Inspect decrypts one ciphertext, and returns its slots, or its coefficients
// under RecordInCoefficients. If it finds only noise, the error is he.ErrMismatch
// where another NTT flag or Form would decrypt it, and otherwise he.ErrNoise.
// It is for trying a description, and is not constant-time.
func (c *Client) Inspect(ct *Ciphertext) ([]uint64, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	if err := c.scheme.checkInput(ct); err != nil {
		return nil, err
	}
	if values, budget := c.secret.Get().Inspect(ct.forEngine()); budget >= 0 {
		return values, nil
	}
	decrypts := func(ct Ciphertext, ntt bool) bool {
		ct.NTT = ntt
		_, budget := c.secret.Get().Inspect(ct.forEngine())
		return budget > 0
	}
	switch moved, form := c.scheme.inOtherForm(ct); {
	case decrypts(*ct, !ct.NTT):
		return nil, fmt.Errorf("%w: the ciphertext decrypts only if its NTT flag is %t", he.ErrMismatch, !ct.NTT)
	case decrypts(moved, ct.NTT):
		return nil, fmt.Errorf("%w: the ciphertext decrypts only if the Form is %s", he.ErrMismatch, form)
	case decrypts(moved, !ct.NTT):
		return nil, fmt.Errorf("%w: the ciphertext decrypts only if the Form is %s, and its NTT flag is %t", he.ErrMismatch, form, !ct.NTT)
	}
	return nil, fmt.Errorf("%w: the ciphertext decrypts to noise: if the library can decrypt it, then the key, the primes or their roots are not the library's", he.ErrNoise)
}

// inOtherForm returns what decrypts under s if ct has its message at the other end
// of its phase, and the name of that form.
func (s *Scheme) inOtherForm(ct *Ciphertext) (Ciphertext, string) {
	moved, form := Ciphertext{C0: residues.Copy(nil, ct.C0), C1: residues.Copy(nil, ct.C1)}, "HighBits or OverP"
	for i := range ct.C0 {
		m := kernel.NewModulus(s.params.Primes[i])
		factor := m.Reduce(s.params.PlaintextModulus)
		if s.params.Conventions.Form != LowBits {
			factor, form = m.Inv(factor), "LowBits"
		}
		m.MulScalar(moved.C0[i], moved.C0[i], factor)
		m.MulScalar(moved.C1[i], moved.C1[i], factor)
	}
	return moved, form
}

// Compare checks that Inspect gives want, which is all that the library decrypts
// from ct, and otherwise names the likely fault in the description. Use a
// ciphertext whose slots all differ, at the level that you will compress.
func (c *Client) Compare(ct *Ciphertext, want []uint64) error {
	got, err := c.Inspect(ct)
	if err != nil {
		return err
	}
	m := kernel.NewModulus(c.scheme.params.PlaintextModulus)
	switch {
	case len(want) != len(got):
		return fmt.Errorf("%w: there are %d values to compare, and a plaintext has %d", he.ErrParams, len(want), len(got))
	case slices.Max(want) >= m.Q:
		return fmt.Errorf("%w: a value to compare is not below the plaintext modulus %d: add that to a negative one", he.ErrValueRange, m.Q)
	case slices.Min(want) == slices.Max(want):
		return fmt.Errorf("%w: the values to compare are all alike, so they would pass in any order of slots", he.ErrParams)
	case slices.Equal(got, want):
		return nil
	case slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))):
		return fmt.Errorf("%w: the slots are in another order: the Generator or a root is not the library's", he.ErrMismatch)
	}
	first := slices.Index(want, slices.Max(want))
	factor, scaled := m.Mul(got[first], m.Inv(want[first])), make([]uint64, len(want))
	if m.MulScalar(scaled, want, factor); factor != 0 && slices.Equal(got, scaled) {
		return fmt.Errorf("%w: every value is %d times the library's: the ciphertext's Scale or the Form is not the library's", he.ErrMismatch, factor)
	}
	return fmt.Errorf("%w: the ciphertext decrypts, but to other values: check the Packing, the Generator together with the Scale, and that it is the same ciphertext", he.ErrMismatch)
}

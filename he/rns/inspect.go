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
	switch lowBits := c.scheme.params.Conventions.Form == LowBits; {
	case decrypts(*ct, !ct.NTT):
		return nil, fmt.Errorf("%w: the ciphertext decrypts only if its NTT flag is %t", he.ErrMismatch, !ct.NTT)
	case lowBits && (decrypts(c.scheme.timesP(ct), true) || decrypts(c.scheme.timesP(ct), false)):
		return nil, fmt.Errorf("%w: the ciphertext decrypts only if the Form is HighBits or OverP", he.ErrMismatch)
	}
	return nil, fmt.Errorf("%w: the ciphertext decrypts to noise: if the library can decrypt it, then the key, the primes or their roots are not the library's", he.ErrNoise)
}

// timesP moves a message from the high bits of a phase to the low ones.
func (s *Scheme) timesP(ct *Ciphertext) Ciphertext {
	moved := Ciphertext{C0: residues.Copy(nil, ct.C0), C1: residues.Copy(nil, ct.C1)}
	for i := range ct.C0 {
		m := kernel.NewModulus(s.params.Primes[i])
		m.MulScalar(moved.C0[i], moved.C0[i], s.params.PlaintextModulus)
		m.MulScalar(moved.C1[i], moved.C1[i], s.params.PlaintextModulus)
	}
	return moved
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
	case slices.Max(got) == 0 && c.scheme.params.Conventions.Form != LowBits:
		// Nothing else tells a message in the low bits from an encryption of zero.
		return fmt.Errorf("%w: every value is zero, as when the library's Form is LowBits", he.ErrMismatch)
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

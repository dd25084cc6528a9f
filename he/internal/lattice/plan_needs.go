package lattice

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// Needs is what a sketch asks of ciphertexts and keys.
type Needs struct {
	Level, MinLevel int
	RotationKeys    bool
	// SharingKey makes the digest smaller, and may be left out.
	SharingKey bool
	// PrivateKeys are a second set of all these, in a roomy ring.
	PrivateKeys bool
}

// A checkedSketch is what is known of all sketches of one shape.
type checkedSketch struct {
	shape []byte
	Needs
	leastBudget int
	most        func(level int) int // budget
	// rotationsOptional says that only shifts rotate, and turns can do for them.
	rotationsOptional bool
}

func (e *Engine) needsOf(s *he.Sketch) (*checkedSketch, error) {
	if err := e.checkSketch(s); err != nil {
		return nil, err
	}
	shape := wire.AppendInt(wire.AppendBlob(make([]byte, 0, 64), s.Layout), s.Length, s.FailureBits, s.PrivacyBits, s.NoiseBudget)
	for i := range s.Parts {
		part := &s.Parts[i]
		shape = wire.AppendBool(wire.AppendBool(wire.AppendInt(shape, part.Cells(), part.Words), part.Powers == nil), part.Weights == nil)
		if part.Stripes != nil {
			shape = wire.AppendInt(shape, part.Stripes.Width)
		}
	}
	if last := e.checked.Load(); last != nil && bytes.Equal(last.shape, shape) {
		return last, nil
	}
	m, err := e.modelOf(s)
	if err != nil {
		return nil, err
	}
	c := &checkedSketch{shape: shape, Needs: Needs{Level: e.lowestLevel(m.usualBudget, m.budget()), RotationKeys: m.layout.rotates(), SharingKey: m.layout.compact != nil && e.outputs(m.layout) > 1}}
	declared := s.NoiseBudget
	c.most = func(level int) int { return m.mostBudget(declared, level) }
	m.fallBack(0)
	c.leastBudget = m.budget()
	c.MinLevel = e.lowestLevel(c.most, c.leastBudget)
	m.layout.dropShiftRotations()
	c.rotationsOptional = !m.layout.rotates() && m.budget() <= c.leastBudget
	e.checked.Store(c)
	return c, nil
}

// Needs returns what s asks for.
func (e *Engine) Needs(s *he.Sketch) (Needs, error) {
	serving, _ := e.serving(s, nil)
	c, err := serving.needsOf(s)
	if err != nil {
		return Needs{}, err
	}
	if serving != e { // one set of those serves every plan
		return Needs{c.Level, c.MinLevel, true, true, true}, nil
	}
	return c.Needs, nil
}

// lowestLevel returns the lowest level that has the needed budget, or the top.
func (e *Engine) lowestLevel(budget func(level int) int, needed int) (level int) {
	for level < len(e.Primes)-1 && budget(level) < needed {
		level++
	}
	return level
}

// Check reports why s cannot be evaluated under keys on ciphertexts at level.
func (e *Engine) Check(s *he.Sketch, keys *Keys, level int) error {
	e, keys = e.serving(s, keys)
	c, err := e.needsOf(s)
	if err != nil {
		return err
	}
	if keys == nil {
		return fmt.Errorf("%w: a private plan needs keys of its own: make the evaluation keys for it", he.ErrMissingKey)
	}
	if c.SharingKey && keys.sharing == nil && e.digest.roomy {
		return fmt.Errorf("%w: this plan needs the sharing key: make the evaluation keys for it, or for any plan", he.ErrMissingKey)
	}
	if c.RotationKeys && keys.rotation == nil && !c.rotationsOptional {
		return fmt.Errorf("%w: this plan needs the rotation keys: make the evaluation keys for it, or for any plan", he.ErrMissingKey)
	}
	if most := c.most(level); c.leastBudget > most {
		return fmt.Errorf("%w: at level %d at most %d bits of it are left, and the plan needs at least %d: leave level %d",
			he.ErrNoise, level, max(0, most), c.leastBudget, cmp.Or(c.Level, 1))
	}
	return nil
}

package elgamal

import "math/bits"

const (
	leastBabySteps = 16
	mostBabySteps  = 1 << 20
	// stepsAtOnce points share the cost of their fingerprints.
	stepsAtOnce = 64
)

// A logTable finds small logarithms to one base by baby-step giant-step, in
// variable time. It doubles its baby steps whenever it has spent as many giant
// steps, so it needs no forecast of the searches to come.
type logTable[P any] struct {
	curve curve[P]
	base  P
	giant P // len(babies)·base

	babies []uint64 // the fingerprint of i·base
	slots  []uint32 // a hash table, by linear probing, of i + 1
	spent  int      // giant steps since the table grew

	points []P
	prints []uint64
}

// newLogTable takes a base of prime order.
func newLogTable[P any](c curve[P], base P) *logTable[P] {
	return &logTable[P]{curve: c, base: base, giant: c.identity()}
}

// walk returns the fingerprints of count points from *at on, and moves *at past
// them. The result is valid until the next call.
func (t *logTable[P]) walk(at *P, count int, move func(dst, a, b *P), step *P) []uint64 {
	if t.points == nil {
		t.points, t.prints = make([]P, stepsAtOnce), make([]uint64, stepsAtOnce)
	}
	for i := range count {
		t.points[i] = *at
		move(at, at, step)
	}
	t.curve.fingerprints(t.prints[:count], t.points[:count])
	return t.prints[:count]
}

func (t *logTable[P]) grow(size int) {
	t.babies = append(make([]uint64, 0, size), t.babies...)
	for len(t.babies) < size {
		t.babies = append(t.babies, t.walk(&t.giant, min(stepsAtOnce, size-len(t.babies)), t.curve.add, &t.base)...)
	}
	t.slots, t.spent = make([]uint32, 2<<bits.Len(uint(size-1))), 0
	mask := uint64(len(t.slots) - 1)
	for i, fingerprint := range t.babies {
		slot := fingerprint & mask
		for t.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		t.slots[slot] = uint32(i + 1)
	}
}

// find returns the x ≤ limit for which target is x·base. limit is below 2^63.
func (t *logTable[P]) find(target *P, limit uint64) (uint64, bool) {
	rest := *target // less done·base
	for done := uint64(0); done <= limit; {
		if size := len(t.babies); t.spent >= size && size < mostBabySteps && uint64(size) <= limit {
			t.grow(min(max(2*size, leastBabySteps), mostBabySteps))
		}
		size := uint64(len(t.babies))
		// Small values are common, so a search starts with few steps at once.
		steps := int(min((limit-done)/size+1, done/size+2, stepsAtOnce))
		t.spent = min(t.spent+steps, mostBabySteps)
		for _, fingerprint := range t.walk(&rest, steps, t.curve.sub, &t.giant) {
			if x, ok := t.match(target, fingerprint, done); ok {
				return x, x <= limit
			}
			done += size
		}
	}
	return 0, false
}

// match tries the baby steps that have a fingerprint. It confirms each in the
// group, so a collision costs only time.
func (t *logTable[P]) match(target *P, fingerprint, done uint64) (uint64, bool) {
	mask := uint64(len(t.slots) - 1)
	for slot := fingerprint & mask; t.slots[slot] != 0; slot = (slot + 1) & mask {
		if baby := t.slots[slot] - 1; t.babies[baby] == fingerprint {
			var product P
			x := done + uint64(baby)
			if t.curve.mulVarTime(&product, x, &t.base); t.curve.equal(&product, target) {
				return x, true
			}
		}
	}
	return 0, false
}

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
// steps, so it needs no forecast of the searches to come. A baby step serves for
// its negative too, which makes a giant step twice as long.
type logTable[P any] struct {
	curve curve[P]
	base  P
	next  P // len(babies)·base
	giant P // (2·len(babies) − 1)·base

	babies []uint64 // the fingerprint of i·base
	slots  []uint32 // a hash table, by linear probing, of i + 1
	spent  int      // giant steps since the table grew

	points []P
	prints []uint64
}

// newLogTable takes a base of prime order.
func newLogTable[P any](c curve[P], base P) *logTable[P] {
	return &logTable[P]{curve: c, base: base, next: c.identity()}
}

// walk returns the fingerprints of count points from *at on, and moves *at past
// them. The result, and t.points, are valid until the next call.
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
		t.babies = append(t.babies, t.walk(&t.next, min(stepsAtOnce, size-len(t.babies)), t.curve.add, &t.base)...)
	}
	t.curve.double(&t.giant, &t.next)
	t.curve.sub(&t.giant, &t.giant, &t.base)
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

// find returns the x ≤ limit for which target is x·base. limit is below 2^62.
func (t *logTable[P]) find(target *P, limit uint64) (uint64, bool) {
	rest := *target // less centre·base
	for centre := uint64(0); centre == 0 || centre < limit+uint64(len(t.babies)); {
		if size := len(t.babies); t.spent >= size && size < mostBabySteps && uint64(size) <= limit {
			t.grow(min(max(2*size, leastBabySteps), mostBabySteps))
		}
		size := uint64(len(t.babies))
		stride := 2*size - 1
		// Small values are common, so a search starts with few steps at once.
		wanted := max(centre/stride+1, uint64(t.curve.fingerprintsAtOnce()))
		steps := int(min((limit+size-1-centre)/stride+1, wanted, stepsAtOnce))
		t.spent = min(t.spent+steps, mostBabySteps)
		for i, fingerprint := range t.walk(&rest, steps, t.curve.sub, &t.giant) {
			if offset, ok := t.match(&t.points[i], fingerprint); ok {
				x := centre + uint64(offset) // above any limit, if it is negative
				return x, x <= limit
			}
			centre += stride
		}
	}
	return 0, false
}

// match returns the logarithm of p, if p is a baby step or the negative of one.
// It confirms that in the group, so a collision of fingerprints costs only time.
func (t *logTable[P]) match(p *P, fingerprint uint64) (int64, bool) {
	mask := uint64(len(t.slots) - 1)
	for slot := fingerprint & mask; t.slots[slot] != 0; slot = (slot + 1) & mask {
		if baby := t.slots[slot] - 1; t.babies[baby] == fingerprint {
			product, zero := mulVarTime(t.curve, uint64(baby), &t.base), t.curve.identity()
			if t.curve.equal(&product, p) {
				return int64(baby), true
			}
			if t.curve.add(&product, &product, p); t.curve.equal(&product, &zero) {
				return -int64(baby), true
			}
		}
	}
	return 0, false
}

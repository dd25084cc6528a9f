package elgamal

import (
	circlgroup "github.com/cloudflare/circl/group"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/internal/secret"
)

func schemeOn(name string, g group) *Scheme {
	s, _ := NewScheme(name)
	s.group = func() group { return g }
	return s
}

// OnEngine returns Ed25519 or Ristretto255 on the given kernels.
func OnEngine(name string, e *fieldlanes.Engine) *Scheme {
	return schemeOn(name, map[string]func(*fieldlanes.Engine) group{Ed25519: edwardsGroup, Ristretto255: ristrettoGroup}[name](e))
}

// FirstRelease returns a scheme that takes the first release's path: one point
// at a time, on filippo.io/edwards25519 or on circl.
func FirstRelease(name string) *Scheme {
	if name == Ed25519 {
		return schemeOn(name, eagerGroup{newGroup(newEdwards(), nil).(*groupOf[edwardsPoint])})
	}
	named := map[string]circlgroup.Group{Ristretto255: circlgroup.Ristretto255, P256: circlgroup.P256, P384: circlgroup.P384, P521: circlgroup.P521}
	return schemeOn(name, newGroup(circl{named[name]}, nil))
}

// eagerGroup decompresses as the first release does. It opens every sum, and its
// baby steps serve for one sign.
type eagerGroup struct{ *groupOf[edwardsPoint] }

type eagerOpener struct{ *openerOf[edwardsPoint] }

type eagerExponents struct {
	*exponents[edwardsPoint]
	logs *logTable[edwardsPoint]
}

func (g eagerGroup) newOpener(key secret.Box[scalar]) opener {
	return eagerOpener{g.groupOf.newOpener(key).(*openerOf[edwardsPoint])}
}

func (o eagerOpener) exponents(count int, sums []byte, failureBits int) (he.Exponents, error) {
	lazy, err := o.openerOf.exponents(count, sums, failureBits)
	if err != nil {
		return nil, err
	}
	e := eagerExponents{lazy.(*exponents[edwardsPoint]), o.logs}
	for i := range count {
		e.at(i)
	}
	return e, nil
}

func (e eagerExponents) Log(i int, factor, limit uint64) (uint64, bool) {
	target := *e.at(i)
	if factor == 1 || limit <= directRange/factor {
		product, ok := e.find(&target, factor*limit)
		return product / factor, ok && product%factor == 0
	}
	e.divVarTime(&target, factor, &target)
	return e.find(&target, limit)
}

func (e eagerExponents) find(target *edwardsPoint, limit uint64) (uint64, bool) {
	t, rest := e.logs, *target
	for done := uint64(0); done <= limit; {
		if size := len(t.babies); t.spent >= size && size < mostBabySteps && uint64(size) <= limit {
			t.grow(min(max(2*size, leastBabySteps), mostBabySteps))
		}
		size := uint64(len(t.babies))
		steps := int(min((limit-done)/size+1, done/size+2, stepsAtOnce))
		t.spent = min(t.spent+steps, mostBabySteps)
		for _, fingerprint := range t.walk(&rest, steps, t.curve.sub, &t.next) {
			mask := uint64(len(t.slots) - 1)
			for slot := fingerprint & mask; t.slots[slot] != 0; slot = (slot + 1) & mask {
				if baby := t.slots[slot] - 1; t.babies[baby] == fingerprint {
					x := done + uint64(baby)
					if product := mulVarTime(t.curve, x, &t.base); t.curve.equal(&product, target) {
						return x, x <= limit
					}
				}
			}
			done += size
		}
	}
	return 0, false
}

package elgamal

import (
	"fmt"

	"github.com/winnow/winnow/he"
)

// leastBulk points fill enough lanes to pay for a bulkDecoder.
const leastBulk = 8

// decodePoints reads the points of the given size that stand end to end in encoded,
// into at(0), at(1), and so on. On an error it returns the number of the first bad one.
func (g *groupOf[P]) decodePoints(encoded []byte, size int, at func(i int) *P) (int, error) {
	var bulk bulkDecoder[P]
	count := len(encoded) / size
	if g.lanes != nil && count >= leastBulk {
		bulk = g.lanes.newDecoder()
	}
	points := make([]*P, 0, min(count, pointsAtOnce))
	for first := 0; first < count; first += len(points) {
		for points = points[:0]; len(points) < min(count-first, pointsAtOnce); {
			points = append(points, at(first+len(points)))
		}
		var done uint64
		if bulk != nil {
			done = bulk(points, encoded[first*size:])
		}
		for i, p := range points {
			if done>>i&1 == 1 {
				continue
			}
			if err := g.decode(p, encoded[(first+i)*size:][:size]); err != nil {
				return first + i, err
			}
		}
	}
	return 0, nil
}

// decodePairs is decodePoints for pairs.
func (g *groupOf[P]) decodePairs(encoded []byte, size int, at func(i int) *[2]P) (int, error) {
	var halves *[2]P
	bad, err := g.decodePoints(encoded, size, func(i int) *P {
		if i%2 == 0 {
			halves = at(i / 2)
		}
		return &halves[i%2]
	})
	if err != nil {
		return bad / 2, fmt.Errorf("the %s point %w", [2]string{"first", "second"}[bad%2], err)
	}
	return 0, nil
}

func (g *groupOf[P]) parsePairs(encoded []byte, size int) (pairs []pair, err error) {
	bad, err := g.decodePairs(encoded, size, func(i int) *[2]P {
		c := &pairOf[P]{group: g}
		c.remember(encoded[2*i*size:][:2*size])
		pairs = append(pairs, c)
		return &c.halves
	})
	if err != nil {
		return pairs[:bad], err
	}
	return pairs, nil
}

// decodeSums fills dst with the pairs of sums from first on.
func (g *groupOf[P]) decodeSums(dst [][2]P, sums []byte, first int) error {
	size := g.pointSize()
	if bad, err := g.decodePairs(sums[2*size*first:][:2*size*len(dst)], size, func(i int) *[2]P { return &dst[i] }); err != nil {
		return fmt.Errorf("%w: sum %d: %w", he.ErrCorrupt, first+bad, err)
	}
	return nil
}

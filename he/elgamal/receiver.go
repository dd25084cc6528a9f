package elgamal

import (
	"bytes"
	"cmp"
	"fmt"
	"math/big"

	"github.com/winnow/winnow/he"
)

// NewReceiver returns the receiver that compress.Params.Open takes, for digests
// under key. It holds no secret. A share that was made with another part than its
// party's is [he.ErrWrongKey].
func NewReceiver(key *SharedKey) (he.Receiver, error) {
	if err := key.PublicKey().valid(); err != nil {
		return nil, err
	}
	return &receiver{key.whole.scheme, *key, key.whole.scheme.group().newCombiner()}, nil
}

type receiver struct {
	*Scheme
	key      SharedKey
	combiner combiner
}

// A combiner opens sums from shares.
type combiner interface {
	// combine takes count pairs, and masks of count points each.
	combine(count int, sums []byte, masks []mask) (he.Exponents, error)
}

// A mask is one party's products. Those of a quorum, each times its weight, add up
// to the whole key's.
type mask struct {
	party    int
	products []byte
	weight   *big.Int
}

func (r *receiver) KeyID() he.KeyID { return r.key.whole.id }

func (r *receiver) Quorum() (needed, parties int) {
	return cmp.Or(r.key.threshold, len(r.key.parts)), len(r.key.parts)
}

func (r *receiver) Combine(sketch *he.Sketch, final []byte, shares [][]byte) (*he.Sums, error) {
	count, err := r.checkSizes(sketch, final)
	if err != nil {
		return nil, err
	}
	masks, err := r.masks(count, shares)
	if err != nil {
		return nil, err
	}
	exponents, err := r.combiner.combine(count, final, masks)
	if err != nil {
		return nil, err
	}
	return &he.Sums{Exponents: exponents}, nil
}

// masks gives the weight 0 to shares beyond a quorum, which are only checked.
func (r *receiver) masks(count int, shares [][]byte) (masks []mask, _ error) {
	needed, parties := r.Quorum()
	size := r.group().pointSize()
	for party, share := range shares[:min(len(shares), parties)] {
		switch {
		case share == nil:
			continue
		case len(share) != (1+count)*size:
			return nil, fmt.Errorf("%w: party %d's share has %d bytes, not %d", he.ErrCorrupt, party, len(share), (1+count)*size)
		case !bytes.Equal(share[:size], r.key.parts[party].bytes(size)):
			return nil, fmt.Errorf("%w: party %d's share was made with another part of the key than its own", he.ErrWrongKey, party)
		}
		masks = append(masks, mask{party, share[size:], new(big.Int)})
	}
	if len(shares) != parties || len(masks) < needed {
		return nil, fmt.Errorf("%w: shares of %d of %d parties, where the key takes %d of %d", he.ErrParams, len(masks), len(shares), needed, parties)
	}
	for _, m := range masks[:needed] {
		if m.weight.SetInt64(1); r.key.threshold > 0 {
			m.weight.Set(lagrange(m.party, masks[:needed], r.group().order()))
		}
	}
	return masks, nil
}

// lagrange returns the weight of a party's value in the polynomial's value at 0.
func lagrange(party int, quorum []mask, order *big.Int) *big.Int {
	above, below := big.NewInt(1), big.NewInt(1)
	for _, other := range quorum {
		if other.party != party {
			above.Mul(above, big.NewInt(int64(other.party+1)))
			below.Mul(below, big.NewInt(int64(other.party-party)))
		}
	}
	return above.Mod(above.Mul(above, below.ModInverse(below, order)), order)
}

func (g *groupOf[P]) newCombiner() combiner { return g.newSearcher() }

func (s *searcher[P]) combine(count int, sums []byte, masks []mask) (he.Exponents, error) {
	pairs := make([][2]P, count)
	if err := s.decodeSums(pairs, sums, 0); err != nil {
		return nil, err
	}
	// A few sums at a time, since points take five times the room of their bytes.
	const sumsAtOnce = 128
	size, products, longest := s.pointSize(), make([][sumsAtOnce]P, len(masks)), 0
	for first := 0; first < count; first += sumsAtOnce {
		some := pairs[first:min(count, first+sumsAtOnce)]
		for j, m := range masks {
			longest = max(longest, m.weight.BitLen())
			if bad, err := s.decodePoints(m.products[first*size:][:len(some)*size], size, func(i int) *P { return &products[j][i] }); err != nil {
				return nil, fmt.Errorf("%w: party %d's share: the point for sum %d %w", he.ErrCorrupt, m.party, first+bad, err)
			}
		}
		for i := range some {
			// The weights are public, and share one chain of doublings.
			total := s.identity()
			for bit := longest - 1; bit >= 0; bit-- {
				s.double(&total, &total)
				for j, m := range masks {
					if m.weight.Bit(bit) == 1 {
						s.add(&total, &total, &products[j][i])
					}
				}
			}
			s.sub(&total, &some[i][1], &total)
			s.clearCofactor(&some[i][1], &total)
			some[i][0] = s.identity()
		}
	}
	return &exponents[P]{searcher: s, pairs: pairs, sealed: make([]bool, count), zero: s.identity()}, nil
}

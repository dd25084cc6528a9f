package elgamal

import (
	"fmt"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/he"
)

// mostParties bounds work that grows with their square.
const mostParties = 1 << 10

// A SharedKey is the public side of a key that parties hold in parts: the public
// key of each part, and of the whole. It is safe for concurrent use.
type SharedKey struct {
	whole *PublicKey
	parts []point
	// threshold is 0 where the parts add up to the whole.
	threshold int
}

// SumKeys returns the key that is the sum of the parties' own, given by their
// index. It takes all of them to open a digest. One key alone is its own sum.
//
// A party that sees the others' keys before it picks its own can make the sum a key
// that it holds whole. So have each commit to its key first.
func SumKeys(parts ...*PublicKey) (*SharedKey, error) {
	points, err := pointsOf(parts)
	if err != nil {
		return nil, err
	}
	first := map[he.KeyID]int{}
	for i, part := range parts {
		if earlier, ok := first[part.id]; ok {
			return nil, fmt.Errorf("%w: parties %d and %d have the same key", he.ErrParams, earlier, i)
		}
		first[part.id] = i
	}
	scheme := parts[0].scheme
	return newSharedKey(scheme, scheme.group().sumPoints(points), points, 0)
}

// ThresholdKey returns the key that is shared by Shamir's scheme, so that it takes
// needed parties to open a digest. The party of index i holds the value at i + 1 of
// a polynomial of degree needed − 1, whose value at 0 is the key. parts has the
// public key of every party's value, by index, and is checked to be such a sharing.
func ThresholdKey(needed int, parts ...*PublicKey) (*SharedKey, error) {
	points, err := pointsOf(parts)
	if err != nil {
		return nil, err
	}
	if err := checkThreshold(needed, len(parts)); err != nil {
		return nil, err
	}
	scheme := parts[0].scheme
	whole, least := scheme.group().extrapolate(points)
	if least != needed {
		return nil, fmt.Errorf("%w: the parts' keys, in this order, are a sharing that takes %d of the %d parties, not %d", he.ErrParams, least, len(parts), needed)
	}
	return newSharedKey(scheme, whole, points, needed)
}

func checkThreshold(needed, parties int) error {
	if needed < 1 || needed > parties || parties > mostParties {
		return fmt.Errorf("%w: %d of %d parties, where a key takes at least 1 of at most %d", he.ErrParams, needed, parties, mostParties)
	}
	return nil
}

func pointsOf(parts []*PublicKey) (points []point, _ error) {
	if err := checkThreshold(len(parts), len(parts)); err != nil {
		return nil, err
	}
	for i, part := range parts {
		if err := part.validAsPartOf(parts[0]); err != nil {
			return nil, fmt.Errorf("party %d: %w", i, err)
		}
		points = append(points, part.point)
	}
	return points, nil
}

func (k *PublicKey) validAsPartOf(other *PublicKey) error {
	if err := k.valid(); err != nil || k.scheme.name == other.scheme.name {
		return err
	}
	return fmt.Errorf("%w: the key is of %s, not of %s", he.ErrParams, k.scheme.name, other.scheme.name)
}

func newSharedKey(scheme *Scheme, whole point, parts []point, threshold int) (*SharedKey, error) {
	public, err := scheme.ParsePublicKey(whole.bytes(scheme.group().pointSize()))
	if err != nil {
		return nil, fmt.Errorf("the parts cancel: %w", err)
	}
	return &SharedKey{public, parts, threshold}, nil
}

// PublicKey returns the whole key, under which to encrypt and compress.
func (k *SharedKey) PublicKey() *PublicKey {
	if k == nil || k.whole == nil {
		return nil
	}
	own := *k.whole
	return &own
}

// Split deals the key into parts for [ThresholdKey], by index. Any needed of them
// open a digest, and fewer tell nothing of the key. It serves Ed25519 and
// Ristretto255: the NIST curves' library has no arithmetic on secret scalars.
func (k *SecretKey) Split(needed, parties int) ([]*SecretKey, error) {
	if err := k.valid(); err != nil {
		return nil, err
	}
	scheme := k.public.scheme
	if scheme.name != Ed25519 && scheme.name != Ristretto255 {
		return nil, fmt.Errorf("%w: a key of %s cannot be split in constant time: use SumKeys, or another dealer's parts", he.ErrParams, scheme.name)
	}
	if err := checkThreshold(needed, parties); err != nil {
		return nil, err
	}
	// The polynomial's differences at 0, of every order. They are as random as its
	// coefficients, and take it from one x to the next by additions.
	var e edwards
	differences := []*edwards25519.Scalar{e.scalar(k.scalar.Get())}
	for len(differences) < needed {
		differences = append(differences, e.scalar(e.randomScalar()))
	}
	parts := make([]*SecretKey, parties)
	for i := range parts {
		for order, next := range differences[1:] {
			differences[order].Add(differences[order], next)
		}
		var err error
		if parts[i], err = scheme.ParseSecretKey(differences[0].Bytes()); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

func (g *groupOf[P]) sumPoints(points []point) point {
	sum := &pointOf[P]{g.curve, g.identity()}
	for _, p := range points {
		g.add(&sum.p, &sum.p, coordinatesOf[P](p))
	}
	return sum
}

// extrapolate is Newton's formula: the value at 0 is the alternating sum of the
// differences at 1, of every order.
func (g *groupOf[P]) extrapolate(points []point) (atZero point, coefficients int) {
	var differences []P
	for _, p := range points {
		differences = append(differences, *coordinatesOf[P](p))
	}
	sum, zero := &pointOf[P]{g.curve, g.identity()}, g.identity()
	for order := range points {
		if order%2 == 0 {
			g.add(&sum.p, &sum.p, &differences[0])
		} else {
			g.sub(&sum.p, &sum.p, &differences[0])
		}
		if !g.equal(&differences[0], &zero) {
			coefficients = order + 1
		}
		for i := range len(points) - order - 1 {
			g.sub(&differences[i], &differences[i+1], &differences[i])
		}
	}
	return sum, coefficients
}

package elgamal

import (
	"bytes"
	"crypto/elliptic"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"filippo.io/nistec"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/internal/bands"
	"github.com/winnow/winnow/internal/wire"
)

// The names of the groups.
const (
	// Ed25519 is edwards25519. Points are encoded as in
	// RFC 8032, and scalars in 32 bytes, little-endian.
	Ed25519 = "ed25519"
	// Ristretto255 has the encodings of RFC 9496.
	Ristretto255 = "ristretto255"
	// P256, P384 and P521 are the NIST curves. Points are compressed as in
	// SEC 1, with the identity as that many zeros, and the Parse methods also
	// take them uncompressed. Scalars are big-endian.
	P256 = "p256"
	P384 = "p384"
	P521 = "p521"
)

// The first byte of a point of SEC 1: compressed with an even y, or uncompressed.
const evenPrefix, uncompressedPrefix = 2, 4

// A Scheme is exponential ElGamal over one group, with no key. It is an
// [he.Scheme], which is enough to plan and to merge. It is safe for concurrent
// use.
type Scheme struct {
	name  string
	group func() group
	// addSeconds is roughly the time of one addition of points.
	addSeconds float64
}

var schemes = []*Scheme{
	{Ed25519, sync.OnceValue(func() group { return edwardsGroup(fieldlanes.Best()) }), 0.1e-6},
	{Ristretto255, sync.OnceValue(func() group { return ristrettoGroup(fieldlanes.Best()) }), 0.1e-6},
	{P256, nistGroup(nistec.NewP256Point, elliptic.P256), 0.55e-6},
	{P384, nistGroup(nistec.NewP384Point, elliptic.P384), 2e-6},
	{P521, nistGroup(nistec.NewP521Point, elliptic.P521), 8e-6},
}

func edwardsGroup(e *fieldlanes.Engine) group { return newGroup(newEdwards(), edwardsLanes{e}) }

func ristrettoGroup(e *fieldlanes.Engine) group {
	return newGroup(ristretto{newEdwards()}, ristrettoLanes{edwardsLanes{e}})
}

func nistGroup[P nistPoint[P]](newPoint func() P, named func() elliptic.Curve) func() group {
	return sync.OnceValue(func() group { return newGroup(newNIST(newPoint, named().Params()), nil) })
}

// NewScheme returns the scheme over the group of that name, such as [Ed25519].
// The name is also the scheme's in [he.Info], and so in a digest.
func NewScheme(name string) (*Scheme, error) {
	var names []string
	for _, s := range schemes {
		if s.name == name {
			own := *s
			return &own, nil
		}
		names = append(names, s.name)
	}
	return nil, fmt.Errorf("%w: unknown group %q: the groups are %s", he.ErrParams, name, strings.Join(names, ", "))
}

func (s *Scheme) valid() error {
	if s == nil || s.group == nil {
		return fmt.Errorf("%w: no scheme: make one with NewScheme", he.ErrParams)
	}
	return nil
}

// Info describes the scheme. It has no Field: sums decrypt to group elements.
func (s *Scheme) Info() he.Info {
	if s.valid() != nil {
		return he.Info{}
	}
	return he.Info{Name: s.name, Slots: 1, Copier: copier{}}
}

// CiphertextSize returns the length of [Ciphertext.Bytes]: 64 for Ed25519 and
// Ristretto255, 66 for P256, 98 for P384 and 134 for P521.
func (s *Scheme) CiphertextSize() int {
	if s.valid() != nil {
		return 0
	}
	return 2 * s.group().pointSize()
}

// pointSizeOf returns the size of each of count points that fill length bytes:
// the group's own, or if either is allowed, the uncompressed one.
func (s *Scheme) pointSizeOf(length, count int, either bool) (int, error) {
	own, uncompressed := s.group().pointSize(), s.group().uncompressedSize()
	switch {
	case length == count*own:
		return own, nil
	case !either || uncompressed == 0:
		return 0, fmt.Errorf("%d bytes, where one of %s has %d", length, s.name, count*own)
	case length == count*uncompressed:
		return uncompressed, nil
	}
	return 0, fmt.Errorf("%d bytes, where one of %s has %d, or %d uncompressed", length, s.name, count*own, count*uncompressed)
}

// uncompressed returns the uncompressed form of a point or a pair.
func (s *Scheme) uncompressed(encode func(size int) []byte) ([]byte, error) {
	size := s.group().uncompressedSize()
	if size == 0 {
		return nil, fmt.Errorf("%w: %s has no uncompressed points", he.ErrParams, s.name)
	}
	encoded := encode(size)
	for point := range slices.Chunk(encoded, size) {
		if point[0] != uncompressedPrefix {
			return nil, fmt.Errorf("%w: it holds the identity, which has no uncompressed form: rerandomize it", he.ErrCiphertext)
		}
	}
	return encoded, nil
}

// count returns the number of sums of a sketch that the scheme can evaluate.
// Sums, partial or final, are that many ciphertexts, by cell and then word.
func (s *Scheme) count(sketch *he.Sketch) (int, error) {
	if err := s.valid(); err != nil {
		return 0, err
	}
	if sketch == nil || len(sketch.Parts) != 1 || sketch.Parts[0].Dense != 0 {
		return 0, fmt.Errorf("%w: ElGamal evaluates sketches of one part, with no dense cells", he.ErrParams)
	}
	part := &sketch.Parts[0]
	if float64(part.Cells())*float64(part.Words)*float64(s.CiphertextSize()) > wire.MaxBody {
		return 0, fmt.Errorf("%w: %d cells of %d sums are above the limit of 2 GiB", he.ErrParams, part.Cells(), part.Words)
	}
	return part.Cells() * part.Words, nil
}

// checkSizes is count, for sums that must each have the sketch's size.
func (s *Scheme) checkSizes(sketch *he.Sketch, all ...[]byte) (int, error) {
	count, err := s.count(sketch)
	if err != nil {
		return 0, err
	}
	for _, sums := range all {
		if want := count * s.CiphertextSize(); len(sums) != want {
			return 0, fmt.Errorf("%w: the sums have %d bytes, not %d", he.ErrCorrupt, len(sums), want)
		}
	}
	return count, nil
}

// A batch is large enough to hide the work done once for each of its sums.
const (
	leastBatch    = 1 << 16
	mostBatch     = 1 << 20
	entriesPerSum = 8
)

// Schedule implements [he.Scheme].
func (s *Scheme) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	count, err := s.count(sketch)
	if err != nil {
		return he.Schedule{}, err
	}
	part := &sketch.Parts[0]
	batch := min(max(leastBatch, entriesPerSum*count), mostBatch)
	// About 40 operations weigh a point, and 5 more put it in a band.
	operations := 2 * (40 + 5*len(bands.Choose(part.Rows, min(batch, sketch.Length), spareBuckets)))
	schedule := he.Schedule{
		Method: "banded rows", Seconds: float64(sketch.Length) * float64(operations) * s.addSeconds,
		Bytes: count * s.CiphertextSize(), FailureLog2: float64(testCountBits - testBits(sketch.FailureBits)), Batch: batch,
	}
	if sketch.PrivacyBits > 0 {
		orderLog2 := float64(s.group().order().BitLen() - 1)
		// A sum's fresh randomness is uniform but for the one value 0.
		schedule.DistanceLog2 = math.Log2(float64(max(1, count))) - orderLog2
		// Each batch rerandomizes each sum, for about four operations a bit of the order.
		schedule.Seconds += float64((sketch.Length-1)/batch+1) * float64(count) * 4 * orderLog2 * s.addSeconds
	}
	return schedule, nil
}

// Merge implements [he.Scheme].
func (s *Scheme) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	count, err := s.checkSizes(sketch, partials...)
	if err != nil {
		return nil, err
	}
	return s.group().merge(count, partials)
}

// Finish implements [he.Scheme].
func (s *Scheme) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	if _, err := s.checkSizes(sketch, partial); err != nil {
		return nil, err
	}
	return bytes.Clone(partial), nil
}

// seal wraps the encoding of a key or a ciphertext with its group's name.
func (s *Scheme) seal(format wire.Format, encoded []byte) []byte {
	return format.Seal(append(wire.AppendBlob(nil, []byte(s.name)), encoded...))
}

// unseal is the inverse of seal. It replaces *dst only if all is well.
func unseal[T any](dst *T, format wire.Format, data []byte, parse func(*Scheme, []byte) (*T, error)) error {
	if dst == nil {
		return fmt.Errorf("%w: a nil %s cannot be set", he.ErrParams, format.Name)
	}
	r, err := format.Open(data)
	if err != nil {
		return err
	}
	name := r.Blob("the group's name")
	encoded := r.Bytes(r.Len())
	if err := r.Close(); err != nil {
		return err
	}
	const longestNameShown = 32
	scheme, err := NewScheme(string(name[:min(len(name), longestNameShown)]))
	if err != nil {
		return fmt.Errorf("%w: %s: %w", he.ErrCorrupt, format.Name, err)
	}
	parsed, err := parse(scheme, encoded)
	if err != nil {
		return fmt.Errorf("%w: %s: %w", he.ErrCorrupt, format.Name, err)
	}
	*dst = *parsed
	return nil
}

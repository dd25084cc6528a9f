package stacked

import (
	"fmt"

	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

var errNoStream = fmt.Errorf("%w: the stream was not made by NewStream or UnmarshalBinary", ErrParams)

// StreamParams describes a [Stream]. KeySize must be set.
type StreamParams struct {
	// KeySize is the length of every key, from 1 to [MaxEntrySize] bytes.
	KeySize int
	// FailureBits is κ: decoding gives a wrong key with probability at most
	// 2^-κ. Zero means 40, and the most is 128.
	FailureBits int
	// Seed keys the hashing. Zero means a fresh one from crypto/rand.
	Seed [32]byte
	// Length, if not zero, ends the stream after so many cells. It then keeps
	// only those cells, and not its keys. The two sides may differ in it.
	Length int
	// Compact selects the format that needs fewer cells, and ties each cell to its
	// index, so that no damage in transit puts a wrong key in a list. Set it
	// unless a peer reads only the plain format, version 1. Both sides must agree.
	Compact bool
}

// table returns the fields that tables share, to be checked and compared as theirs are.
func (c StreamParams) table() Params {
	return Params{Capacity: 1, KeySize: c.KeySize, FailureBits: c.FailureBits, Seed: c.Seed}
}

// resolve checks c, and fills in the default FailureBits.
func (c *StreamParams) resolve() error {
	shared := c.table()
	if err := shared.checkScalars(); err != nil {
		return err
	}
	c.FailureBits = shared.FailureBits
	if c.Length < 0 || c.Length > c.mostCells() {
		return fmt.Errorf("%w: Length is %d, outside 0 to %d", ErrParams, c.Length, c.mostCells())
	}
	return nil
}

// mostCells returns the cells in all the whole rows that the limits allow.
func (c StreamParams) mostCells() int {
	return min(maxStreamCells, cellsIn(rowOf(c.shape().maxCells())))
}

func (c StreamParams) cells() int {
	if c.Length > 0 {
		return c.Length
	}
	return c.mostCells()
}

// A Stream is a table with no capacity: a set of keys as a sequence of cells, in
// rows of 1, 2, 4, … cells. A [Decoder] finds the difference between two sets
// from a little over one cell for each key in it, however large the sets are.
//
// Cells are computed when first asked for, kept, and updated as the set changes,
// so one stream serves any number of peers, each from a [Stream.Snapshot]. It
// ends only at its Length, at 2^25 − 1 cells, or at [MaxBytes].
//
// A Stream is not safe for concurrent use, not even by readers: give each
// goroutine a Snapshot or a [Stream.Clone].
type Stream struct {
	params  StreamParams // less the seed
	seed    secret.Box[[32]byte]
	coder   coder
	walker  *walkHasher // the coder's hasher
	stamper *stamper    // nil unless Compact
	set     *cellSet
	changes uint64
}

// NewStream returns the stream of the empty set.
func NewStream(params StreamParams) (*Stream, error) {
	if err := params.resolve(); err != nil {
		return nil, err
	}
	drawIfZero(&params.Seed)
	s, label := params.shape(), "stacked/v1/stream"
	var stamps *stamper
	var err error
	if params.Compact {
		label = "stacked/v3/stream"
		if stamps, err = newStamper(params); err != nil {
			return nil, fmt.Errorf("stacked: %w", err)
		}
	}
	function, err := newExpander(params.Seed, label, s.keySize, walkSize+s.size-s.checkAt, params.budget())
	if err != nil {
		return nil, fmt.Errorf("stacked: %w", err)
	}
	walker := &walkHasher{shape: s, function: function}
	seed := takeSeed(&params.Seed)
	return &Stream{
		params:  params,
		seed:    seed,
		coder:   newCoder(s, walker, mostKeyCells),
		walker:  walker,
		stamper: stamps,
		set:     newCellSet(s, params.Length),
	}, nil
}

func (s *Stream) isZero() bool { return s == nil || s.walker == nil }

// Params returns the stream's parameters, with the seed filled in.
func (s *Stream) Params() StreamParams {
	if s.isZero() {
		return StreamParams{}
	}
	params := s.params
	params.Seed = s.seed.Get()
	return params
}

// CellSize returns the length of every cell: KeySize + 11 at 40 failure bits, and
// KeySize + 9, with 64 bits of check, at 24 or fewer.
func (s *Stream) CellSize() int {
	if s.isZero() {
		return 0
	}
	return s.coder.size
}

// Insert adds a key to the set, which must not hold it already. It allocates only
// as the keys outgrow their room, and so never with a Length, until a Snapshot
// is taken.
func (s *Stream) Insert(key []byte) error { return s.update(key, 1) }

// Delete removes a key from the set. One that was never inserted counts as a
// key of the other side.
func (s *Stream) Delete(key []byte) error { return s.update(key, -1) }

func (s *Stream) update(key []byte, sign int) error {
	if s.isZero() {
		return errNoStream
	}
	if s.set.origin != nil {
		return fmt.Errorf("%w: a snapshot cannot change; change its stream, or a Clone of it", ErrParams)
	}
	if s.set.lock() {
		defer s.set.mutex.Unlock()
	}
	s.walker.rows = s.set.rows
	if err := s.coder.encode(key, nil, sign); err != nil {
		return err
	}
	s.changes++
	s.set.add(s.walker.latest, s.coder.entry, s.coder.at)
	return nil
}

// AppendCell appends the cell of the given index, from 0, to dst. All the cells
// that go to one decoder must come from the same state of the set, as those of
// a [Stream.Snapshot] do. The stream grows to hold up to 2·index + 1 cells, so
// bound an index that a peer chooses.
func (s *Stream) AppendCell(dst []byte, index int) ([]byte, error) {
	if s.isZero() {
		return dst, errNoStream
	}
	if index < 0 || index >= s.params.cells() {
		return dst, fmt.Errorf("%w: cell %d of a stream that ends after %d", ErrParams, index, s.params.cells())
	}
	dst = cellsum.Append(dst, s.set.cell(index), s.coder.size)
	if s.stamper != nil {
		s.stamper.toggle(dst[len(dst)-s.coder.size:], index)
	}
	return dst, nil
}

// Clone returns an independent copy. That of a nil or zero stream is nil.
func (s *Stream) Clone() *Stream {
	if s.isZero() {
		return nil
	}
	return s.with(s.set.clone(s.params.Length))
}

// Snapshot returns the stream as it is now, whatever changes follow, in constant
// time and memory. Serve each peer from one, or decode against one. It refuses
// Insert and Delete. That of a nil or zero stream is nil.
//
// Each snapshot may be used by a goroutine of its own while another uses s. It
// copies the rows that it is asked for from s, which computes them once for all,
// and undoes the later changes there. Those changes are kept while it is reachable.
func (s *Stream) Snapshot() *Stream {
	if s.isZero() {
		return nil
	}
	return s.with(s.set.snapshot())
}

// with returns a stream of another set, with scratch space of its own.
func (s *Stream) with(set *cellSet) *Stream {
	c := *s
	c.set, c.walker, c.stamper = set, s.walker.cloneWithRows(0), s.stamper.clone()
	c.coder = newCoder(s.coder.shape, c.walker, mostKeyCells)
	return &c
}

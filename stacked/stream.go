package stacked

import (
	"fmt"
	"slices"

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
// from about 1.34 cells for each key in it, however large the sets are.
//
// Cells are computed when first asked for, kept, and updated as the set changes,
// so one stream serves any number of peers in turn. It ends only at its Length,
// at 2^25 − 1 cells, or at [MaxBytes].
//
// A Stream is not safe for concurrent use, not even by readers: use [Stream.Clone].
type Stream struct {
	params    StreamParams // less the seed
	seed      secret.Box[[32]byte]
	coder     coder
	walker    *walkHasher // the coder's hasher
	cells     []uint64    // walker.rows whole rows
	log       keyLog      // unused with a Length
	deletions int         // in the log since it was compacted
	changes   uint64
}

// NewStream returns the stream of the empty set.
func NewStream(params StreamParams) (*Stream, error) {
	if err := params.resolve(); err != nil {
		return nil, err
	}
	drawIfZero(&params.Seed)
	s := params.shape()
	function, err := newExpander(params.Seed, "stacked/v1/stream", s.keySize, walkSize+s.size-s.checkAt, params.budget())
	if err != nil {
		return nil, fmt.Errorf("stacked: %w", err)
	}
	walker := &walkHasher{function: function, rows: rowOf(params.Length-1) + 1}
	seed := takeSeed(&params.Seed)
	return &Stream{
		params: params,
		seed:   seed,
		coder:  newCoder(s, walker, mostKeyCells),
		walker: walker,
		cells:  make([]uint64, cellsIn(walker.rows)*s.lanes()),
		log:    keyLog{entryLanes: s.lanes()},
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

// CellSize returns the length of every cell: KeySize + 11 at 40 failure bits.
func (s *Stream) CellSize() int {
	if s.isZero() {
		return 0
	}
	return s.coder.size
}

// Insert adds a key to the set, which must not hold it already. With a Length
// it does not allocate. Without, it allocates only as the keys outgrow their room.
func (s *Stream) Insert(key []byte) error { return s.update(key, 1) }

// Delete removes a key from the set. One that was never inserted counts as a
// key of the other side.
func (s *Stream) Delete(key []byte) error { return s.update(key, -1) }

func (s *Stream) update(key []byte, sign int) error {
	if s.isZero() {
		return errNoStream
	}
	if err := s.coder.encode(key, nil, sign); err != nil {
		return err
	}
	s.changes++
	cellsum.Scatter(s.cells, s.coder.entry, s.coder.at)
	if s.params.Length > 0 {
		return nil
	}
	s.log.add(s.walker.latest, s.coder.entry)
	if sign < 0 {
		if s.deletions++; s.deletions > 16+s.log.records/4 {
			s.log.compact(s.coder.shape)
			s.deletions = 0
		}
	}
	return nil
}

// AppendCell appends the cell of the given index, from 0, to dst. All the cells
// that go to one decoder must come from the same state of the set. The stream
// grows to hold up to 2·index + 1 cells, so bound an index that a peer chooses.
func (s *Stream) AppendCell(dst []byte, index int) ([]byte, error) {
	if s.isZero() {
		return dst, errNoStream
	}
	if index < 0 || index >= s.params.cells() {
		return dst, fmt.Errorf("%w: cell %d of a stream that ends after %d", ErrParams, index, s.params.cells())
	}
	return cellsum.Append(dst, s.cell(index), s.coder.size), nil
}

func (s *Stream) cell(index int) []uint64 {
	if rows := rowOf(index) + 1; rows > s.walker.rows {
		// A pass over the keys costs more than a row that stays in cache, so
		// compute a few of those ahead.
		const ahead, cachedLanes = 5, 1 << 15
		rows = max(rows, min(rows+ahead, rowOf(cachedLanes/s.coder.lanes())))
		s.cells, s.walker.rows = s.log.extend(s.cells, s.walker.rows, rows), rows
	}
	return s.coder.cell(s.cells, index)
}

// Clone returns an independent copy. That of a nil or zero stream is nil.
func (s *Stream) Clone() *Stream {
	if s.isZero() {
		return nil
	}
	c := *s
	c.walker = s.walker.cloneWithRows(s.walker.rows)
	c.coder = newCoder(s.coder.shape, c.walker, mostKeyCells)
	c.cells, c.log = slices.Clone(s.cells), s.log.clone()
	return &c
}

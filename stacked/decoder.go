package stacked

import (
	"bytes"
	"fmt"

	"github.com/winnow/winnow/internal/peel"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

var errNoDecoder = fmt.Errorf("%w: the decoder was not made by NewDecoder", ErrParams)

// A Decoder finds the difference between a remote set, whose cells it is given
// one by one, and a local one. Its memory is in proportion to the cells that it
// has taken, so a caller bounds it by stopping.
//
// It is not safe for concurrent use, and it uses the local [Stream].
type Decoder struct {
	local   *Stream
	changes uint64 // of local, when decoding began
	length  int    // of the shorter stream

	walker  *walkHasher
	listing listing // of remote − local − what has been listed
	queue   peel.Decoder
	listed  keyLog // opposites of the listed keys, for rows still to come
	done    bool
	err     error
}

// NewDecoder returns a decoder for a remote stream of the given parameters,
// or [ErrMismatch] if the local one differs from them in more than Length. The
// local set must not change until decoding ends.
func NewDecoder(local *Stream, remote StreamParams) (*Decoder, error) {
	if local.isZero() {
		return nil, errNoStream
	}
	if err := remote.resolve(); err != nil {
		return nil, err
	}
	if err := local.Params().table().mismatch(remote.table()); err != nil {
		return nil, err
	}
	d := &Decoder{
		local:   local,
		changes: local.changes,
		length:  min(local.params.cells(), remote.cells()),
		walker:  local.walker.cloneWithRows(0),
		listed:  keyLog{entryLanes: local.log.entryLanes},
	}
	c := newCoder(local.coder.shape, d.walker, mostKeyCells)
	d.listing = listing{coder: &c, peeled: func() { d.listed.add(d.walker.latest, c.entry) }}
	return d, nil
}

// Add takes the remote stream's next cell, from index 0 on, and reports whether
// the difference is now complete. Cells after that are ignored.
//
// A cell of the wrong length is refused, and the right one may follow. Other
// errors are final: [ErrMismatch] if the local set changed, [ErrCorrupt] if the
// cells contradict each other, and [ErrIncomplete] if a stream has ended or more
// cells would not help, as when a key was inserted twice.
func (d *Decoder) Add(cell []byte) (done bool, err error) {
	switch {
	case d == nil || d.local == nil:
		return false, errNoDecoder
	case d.done || d.err != nil:
		return d.done, d.err
	case len(cell) != d.listing.coder.size:
		return false, fmt.Errorf("%w: a cell has %d bytes, not %d", ErrCorrupt, len(cell), d.listing.coder.size)
	case d.local.changes != d.changes:
		d.err = fmt.Errorf("%w: the local set changed during decoding", ErrMismatch)
	default:
		d.take(cell)
		d.done, d.err = d.outcome()
	}
	return d.done, d.err
}

func (d *Decoder) take(remote []byte) {
	l, c := &d.listing, d.listing.coder
	index := l.known
	if row := rowOf(index); row == d.walker.rows {
		l.cells = d.listed.extend(l.cells, row, row+1)
		l.spent = append(l.spent, make([]bool, 1<<row)...)
		d.walker.rows++
	}
	cell := c.cell(l.cells, index)
	cellsum.Load(c.entry, remote)
	cellsum.AddTimes(cell, c.entry, 1)
	cellsum.AddTimes(cell, d.local.cell(index), -1)
	l.known++
	d.queue.Touch(index)
	d.queue.Run(l, l.known)
}

func (d *Decoder) outcome() (done bool, err error) {
	l := &d.listing
	// Every key is in cell 0.
	if l.coder.isEmpty(l.coder.cell(l.cells, 0)) {
		if left := l.occupied(0); left > 0 {
			return false, fmt.Errorf("%w: %d cells disagree with the others: they were altered, or the remote set changed", ErrCorrupt, left)
		}
		return true, nil
	}
	if l.known == d.length {
		return false, fmt.Errorf("%w: the stream ended after %d cells and %d keys", ErrIncomplete, l.known, len(l.entries))
	}
	if row := d.walker.rows - 1; l.known == cellsIn(row+1) && d.isWide(row) && l.occupied(cellsIn(row)) < 1<<row/4 {
		return false, fmt.Errorf("%w: after %d cells the few keys that are left do not come apart: "+
			"a key was inserted twice, a cell was altered, or the remote set changed", ErrIncomplete, l.known)
	}
	return false, nil
}

// isWide reports whether distinct keys, when few are left, all come apart by
// the end of a row. The likeliest exception is one of 2^(2·row+1) pairs that has
// shared a cell in every row so far.
func (d *Decoder) isWide(row int) bool {
	return row*(row+1)/2-(2*row+1) >= d.local.params.FailureBits+spareBits
}

// ListEntries returns the difference in the order of its keys: Sign is +1 for a
// key only in the remote set, and -1 for one only in the local set. Until
// [Decoder.Add] has reported that it is done, this is a part of the difference,
// and comes with an error.
func (d *Decoder) ListEntries() ([]Entry, error) {
	if d == nil || d.local == nil {
		return nil, errNoDecoder
	}
	entries := make([]Entry, len(d.listing.entries))
	for i, e := range d.listing.entries {
		entries[i] = Entry{Key: bytes.Clone(e.Key), Sign: e.Sign}
	}
	sortEntries(entries)
	if !d.done && d.err == nil {
		return entries, fmt.Errorf("%w: %d keys from %d cells so far, and more cells are needed", ErrIncomplete, len(entries), d.listing.known)
	}
	return entries, d.err
}

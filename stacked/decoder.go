package stacked

import (
	"bytes"
	"fmt"
	"math/bits"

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
	local    *Stream
	changes  uint64 // of local, when decoding began
	ours     keyLog // local's keys then
	length   int    // of the shorter stream
	receiver receiver

	walker  *walkHasher
	listing listing // of remote − local − what has been listed
	queue   peel.Decoder
	pairs   *pairSolver // nil where it does not pay
	listed  keyLog      // opposites of the listed keys, for rows still to come
	// The cells from window on are the latest, and empties of them held nothing new.
	window, empties int
	swept           int // how many cells were last searched for repeated keys

	whole bool // the listed keys explain every cell
	done  bool
	err   error
}

// NewDecoder returns a decoder for a remote stream of the given parameters,
// or [ErrMismatch] if the local one differs from them in more than Length. The
// local set must not change until decoding ends; a [Stream.Snapshot] never does.
func NewDecoder(local *Stream, remote StreamParams) (*Decoder, error) {
	if local.isZero() {
		return nil, errNoStream
	}
	if err := remote.resolve(); err != nil {
		return nil, err
	}
	if remote.Compact != local.params.Compact {
		return nil, fmt.Errorf("%w: one stream is Compact and the other is not; make one side from the other's Params", ErrMismatch)
	}
	if err := local.Params().table().mismatch(remote.table()); err != nil {
		return nil, err
	}
	d := &Decoder{
		local:    local,
		changes:  local.changes,
		ours:     local.set.log.clone(),
		length:   min(local.params.cells(), remote.cells()),
		receiver: local.newReceiver(),
		walker:   local.walker.cloneWithRows(0),
		listed:   keyLog{shape: local.coder.shape},
	}
	c := newCoder(local.coder.shape, d.walker, mostKeyCells)
	if remote.Compact {
		d.pairs = &pairSolver{difference: make([]uint64, c.lanes())}
	}
	d.listing = listing{coder: &c, peeled: func() {
		if d.listed.add(d.walker.latest, c.entry); d.pairs != nil {
			d.pairs.changed(c.at...)
		}
	}}
	return d, nil
}

// Add takes the remote stream's next cell, from index 0 on, and reports whether
// the difference is now complete. Cells after that are ignored.
//
// A cell of the wrong length is refused, and the right one may follow. Other
// errors are final: [ErrMismatch] if the local set changed, [ErrCorrupt] if cells
// were lost, repeated, reordered or altered, and [ErrIncomplete] if a stream has
// ended or more cells would not help, as when a key was inserted twice.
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
		if d.err = d.take(cell); d.err == nil {
			d.peel()
			d.done, d.err = d.outcome()
		}
	}
	return d.done, d.err
}

// take adds a remote cell, less the local one, to the listing.
func (d *Decoder) take(remote []byte) error {
	l, c := &d.listing, d.listing.coder
	index := l.known
	if err := d.receiver.receive(c.entry, remote, index); err != nil {
		return err
	}
	if row := rowOf(index); row == d.walker.rows {
		l.cells = d.listed.extend(l.cells, row, row+1)
		l.spent = append(l.spent, make([]bool, 1<<row)...)
		d.walker.rows++
	}
	cell := c.cell(l.cells, index)
	cellsum.AddTimes(cell, c.entry, 1)
	cellsum.AddTimes(cell, d.local.set.cell(index), -1)
	l.known++
	if c.isEmpty(cell) {
		d.empties++
	}
	return nil
}

// peel lists all that the latest cell allows.
func (d *Decoder) peel() {
	l := &d.listing
	d.queue.Touch(l.known - 1)
	d.seekRepeats()
	d.queue.Run(l, l.known)
	if l.known > pairedCells {
		d.pairs = nil
	}
	if d.pairs != nil {
		for d.pairs.changed(uint32(l.known - 1)); d.pairs.solve(l, &d.queue); {
			d.queue.Run(l, l.known)
		}
	}
}

// seekRepeats queues every cell to be tried for a repeated key, once three cells
// in four arrive empty. Distinct keys have nearly always come apart by then.
func (d *Decoder) seekRepeats() {
	l := &d.listing
	if l.repeats != nil {
		l.repeats.guesses += guessesPerCell
	}
	latest := l.known - d.window
	if latest < max(16, d.window/8) {
		return
	}
	sparse := 4*d.empties >= 3*latest
	if d.window, d.empties = l.known, 0; !sparse || l.known < 2*d.swept {
		return
	}
	if l.repeats == nil {
		l.repeats = &repeatFinder{firstGuesses + guessesPerCell*l.known, make([]uint64, l.coder.lanes())}
	}
	for index := range l.known {
		d.queue.Touch(index)
	}
	d.swept = l.known
}

func (d *Decoder) outcome() (done bool, err error) {
	l := &d.listing
	// Every key is in cell 0.
	exhausted := l.coder.isEmpty(l.coder.cell(l.cells, 0))
	rows := d.walker.rows
	endsRow := l.known == cellsIn(rows)
	switch {
	case l.misled, exhausted && l.occupied(0) > 0, !exhausted && endsRow && d.missesEveryKey(rows):
		return false, fmt.Errorf("%w: the first %d cells contradict each other: "+
			"one was lost, repeated, reordered or altered, or the remote set changed", ErrCorrupt, l.known)
	case exhausted:
		d.whole = true
		err := d.confirm(func(Entry) {})
		return err == nil, err
	case l.known == d.length:
		return false, fmt.Errorf("%w: the stream ended after %d cells", ErrIncomplete, l.known)
	case endsRow && d.isStuck(rows-1):
		return false, fmt.Errorf("%w: after %d cells the few keys that are left do not come apart: "+
			"a key was inserted twice, a cell was altered, or the remote set changed", ErrIncomplete, l.known)
	}
	return false, nil
}

// missesEveryKey reports whether the last of so many rows are empty, though every
// key has a cell in them.
func (d *Decoder) missesEveryKey(rows int) bool {
	if d.listing.coder.isCompact() {
		return rows >= headRows+3 && d.listing.occupied(cellsIn(rows-3)) == 0
	}
	return d.listing.occupied(cellsIn(rows-1)) == 0
}

// isStuck reports whether few keys are left at the end of a row, by which distinct
// ones all come apart. The likeliest exception is a pair of light keys that has
// shared all its cells so far.
func (d *Decoder) isStuck(row int) bool {
	sharingBits := row * (row + 1) / 2
	if d.listing.coder.isCompact() {
		sharingBits = row*row/4 - 5
	}
	left := d.listing.occupied(cellsIn(row))
	pairBits := 2 * bits.Len(uint(len(d.listing.entries)+2*left))
	return left < 1<<row/4 && sharingBits-pairBits >= d.local.params.FailureBits+spareBits
}

// ListEntries returns the difference in the order of its keys: Sign is +1 for a
// key only in the remote set, and -1 for one only in the local set. Until
// [Decoder.Add] has reported that it is done, this is a part of the difference,
// and comes with an error.
//
// That part is right even if cells were lost, repeated, reordered or altered. A
// plain stream's cells do not show their place, so only all of them together can
// prove that the remote set lacks a key: unless the stream is Compact, an
// unfinished list has no key of Sign -1.
func (d *Decoder) ListEntries() ([]Entry, error) {
	if d == nil || d.local == nil {
		return nil, errNoDecoder
	}
	entries := make([]Entry, 0, len(d.listing.entries))
	keep := func(e Entry) {
		if d.whole || e.Sign > 0 || d.listing.coder.isCompact() {
			entries = append(entries, Entry{Key: bytes.Clone(e.Key), Sign: e.Sign})
		}
	}
	if d.done {
		for _, e := range d.listing.entries {
			keep(e)
		}
	} else {
		_ = d.confirm(keep) // the list is unfinished in any case
	}
	sortEntries(entries)
	if !d.done && d.err == nil {
		return entries, fmt.Errorf("%w: %d keys from %d cells so far, and more cells are needed", ErrIncomplete, len(entries), d.listing.known)
	}
	return entries, d.err
}

// confirm passes on the listed keys that neither side holds more than once, and
// describes the first of the others.
func (d *Decoder) confirm(keep func(Entry)) (err error) {
	tallies := d.ours.tally(&d.listed, d.listing.entries)
	for i, e := range d.listing.entries {
		ours := tallies[i]
		switch {
		case ours == listedTwice:
			err = fmt.Errorf("%w: the cells give key %x twice, so they describe no set", ErrCorrupt, e.Key)
		case e.Sign*e.Sign == 1 && max(ours, ours+e.Sign) < 2:
			keep(e)
		case err != nil:
		case d.local.set.fixed:
			err = fmt.Errorf("%w: key %x was inserted or deleted twice or more: its remote count less its local one is %d", ErrIncomplete, e.Key, e.Sign)
		default:
			err = fmt.Errorf("%w: key %x was inserted or deleted twice or more: its remote count is %d, and its local one %d", ErrIncomplete, e.Key, ours+e.Sign, ours)
		}
	}
	return err
}

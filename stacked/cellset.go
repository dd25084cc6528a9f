package stacked

import (
	"slices"
	"sync"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// A cellSet is the content of a stream: its first rows, and what it takes to
// compute more.
type cellSet struct {
	rows      int
	cells     []uint64
	fixed     bool   // it has all its rows, and logs no keys
	log       keyLog // the keys
	deletions int    // in the log since it was pruned

	// Snapshots read and extend the rows from other goroutines. So once there is
	// a journal, the mutex guards all of the set.
	mutex   sync.Mutex
	journal *journal // the newest part

	// A snapshot's rows are its origin's, less the changes from since on.
	origin *cellSet
	since  *journal
}

// A journal is a run of changes to a set. The set holds only the newest, so the
// older ones last as long as a snapshot needs them.
type journal struct {
	opposites keyLog
	next      *journal
}

func newCellSet(s shape, length int) *cellSet {
	rows := rowOf(length-1) + 1
	return &cellSet{rows: rows, cells: make([]uint64, cellsIn(rows)*s.lanes()), fixed: length > 0, log: keyLog{shape: s}}
}

// lock takes the mutex, and reports true, if the set has had a snapshot.
func (s *cellSet) lock() bool {
	if s.journal != nil {
		s.mutex.Lock()
	}
	return s.journal != nil
}

// add adds a signed entry, whose cells in the present rows are at. It may leave
// the entry negated. The caller holds the lock.
func (s *cellSet) add(w walk, entry []uint64, at []uint32) {
	cellsum.Scatter(s.cells, entry, at)
	if !s.fixed {
		s.log.add(w, entry)
		if s.log.count(entry) < 0 {
			if s.deletions++; s.deletions > 16+s.log.records/4 {
				s.log.prune()
				s.deletions = 0
			}
		}
	}
	if s.journal != nil {
		const longestRun = 512
		cellsum.Negate(entry)
		if s.journal.opposites.add(w, entry); s.journal.opposites.records == longestRun {
			s.startJournal()
		}
	}
}

func (s *cellSet) startJournal() {
	next := &journal{opposites: keyLog{shape: s.log.shape}}
	if s.journal != nil {
		s.journal.next = next
	}
	s.journal = next
}

// cell returns a cell, which is good until the set changes.
func (s *cellSet) cell(index int) []uint64 {
	if s.lock() {
		defer s.mutex.Unlock()
	}
	s.grow(rowOf(index) + 1)
	return s.log.cell(s.cells, index)
}

// grow gives the set at least so many rows.
func (s *cellSet) grow(rows int) {
	switch {
	case rows <= s.rows:
	case s.origin != nil:
		s.cells, s.rows = s.origin.rewind(s.cells, s.rows, rows, s.since), rows
	default:
		// A pass over the keys costs more than a row that stays in cache, so
		// compute a few of those ahead.
		const ahead, cachedLanes = 5, 1 << 15
		rows = max(rows, min(rows+ahead, rowOf(cachedLanes/s.log.lanes())))
		s.cells, s.rows = s.log.extend(s.cells, s.rows, rows), rows
	}
}

// rewind returns a copy of cells, followed by rows [first, end) of s as they were
// before the changes from since on.
func (s *cellSet) rewind(cells []uint64, first, end int, since *journal) []uint64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.grow(end)
	cells = slices.Concat(cells, s.cells[len(cells):cellsIn(end)*s.log.lanes()])
	for ; since != nil; since = since.next {
		since.opposites.scatter(cells, first, end)
	}
	return cells
}

func (s *cellSet) snapshot() *cellSet {
	if s.origin != nil {
		return &cellSet{fixed: s.fixed, log: s.log.clone(), origin: s.origin, since: s.since}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.journal == nil || s.journal.opposites.records > 0 {
		s.startJournal()
	}
	return &cellSet{fixed: s.fixed, log: s.log.clone(), origin: s, since: s.journal}
}

// clone returns an independent set, for a stream of the given Length.
func (s *cellSet) clone(length int) *cellSet {
	if s.lock() {
		defer s.mutex.Unlock()
	}
	s.grow(rowOf(length-1) + 1)
	return &cellSet{rows: s.rows, cells: slices.Clone(s.cells), fixed: s.fixed, log: s.log.clone(), deletions: s.deletions}
}

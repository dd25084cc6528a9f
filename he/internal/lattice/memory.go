package lattice

import (
	"cmp"
	"slices"
	"sync"
	"time"
	"unsafe"
)

// polys are polynomials of n words in one buffer.
type polys struct {
	data     []uint64
	n, pitch int
}

// pitchFor pads a polynomial by an odd number of cache lines, so that equal
// points of neighbours do not compete for one cache set.
func pitchFor(n int) int { return (ceilDiv(n, lanes) | 1) * lanes }

func newPolys(count, n int) polys { return polys{allocate(count * pitchFor(n)), n, pitchFor(n)} }

func (p polys) at(i int) []uint64 { return p.data[i*p.pitch:][:p.n:p.n] }

// from returns the polynomials from the i-th on.
func (p polys) from(i int) polys { return polys{p.data[i*p.pitch:], p.n, p.pitch} }

// lines returns count of the polynomials, cut to the words from first to end.
func (p polys) lines(count, first, end int) [][]uint64 {
	lines := make([][]uint64, count)
	for i := range lines {
		lines[i] = p.at(i)[first:end]
	}
	return lines
}

// offsets returns where count polynomials start that lie step apart.
func (p polys) offsets(count, step int) []int {
	at := make([]int, count)
	for i := range at {
		at[i] = i * step * p.pitch
	}
	return at
}

// allocate returns zeroed words that start on a cache line.
func allocate(words int) []uint64 {
	buffer := make([]uint64, words+lanes)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) / 8 % lanes)
	adviseHugePages(buffer)
	return buffer[skip:][:words:words]
}

// An arena lends buffers that are not cleared. Touching fresh memory costs as
// much as a transform of it, so arenas outlive an evaluation.
type arena struct {
	free, lent [][]uint64
	slab       []uint64 // what is left to cut new buffers from
}

const (
	// arenaLifetime is how long an idle arena is kept.
	arenaLifetime  = 2 * time.Second
	maxFreeBuffers = 64
	// A slab is large enough for huge pages, which spare a first call most of its
	// page faults.
	slabWords = 1 << 20
)

// idleArenas is not a sync.Pool, which misses whenever the goroutine has moved
// to another processor.
var idleArenas struct {
	sync.Mutex
	list []*arena
}

// borrowArena returns an arena, and a function that ends its use.
func borrowArena() (a *arena, done func()) {
	idleArenas.Lock()
	defer idleArenas.Unlock()
	a = new(arena)
	if last := len(idleArenas.list) - 1; last >= 0 {
		*a, *idleArenas.list[last] = *idleArenas.list[last], arena{}
		idleArenas.list = slices.Delete(idleArenas.list, last, last+1)
	}
	return a, func() {
		a.free, a.lent = append(a.free, a.lent...), nil
		idleArenas.Lock()
		defer idleArenas.Unlock()
		idleArenas.list = append(idleArenas.list, a)
		time.AfterFunc(arenaLifetime, func() {
			idleArenas.Lock()
			defer idleArenas.Unlock()
			idleArenas.list = slices.DeleteFunc(idleArenas.list, func(idle *arena) bool { return idle == a })
		})
	}
}

func (a *arena) polys(count, n int) polys {
	words, best := count*pitchFor(n), -1
	for i, buffer := range a.free {
		if len(buffer) >= words && (best < 0 || len(buffer) < len(a.free[best])) {
			best = i
		}
	}
	var buffer []uint64
	if best < 0 {
		// All the free buffers are too small. Dropping the largest, if it is outgrown or
		// one of many, keeps an arena that serves many shapes from growing without end.
		slices.SortFunc(a.free, func(x, y []uint64) int { return cmp.Compare(len(y), len(x)) })
		if len(a.free) > maxFreeBuffers || len(a.free) > 0 && len(a.free[0]) > max(words, slabWords)/2 {
			a.free = slices.Delete(a.free, 0, 1)
		}
		buffer = a.cut(words)
	} else {
		buffer = a.free[best]
		a.free = slices.Delete(a.free, best, best+1)
	}
	a.lent = append(a.lent, buffer)
	return polys{buffer[:words], n, pitchFor(n)}
}

func (a *arena) cut(words int) (buffer []uint64) {
	if words > slabWords/2 {
		// The next batch of a stream may need a little more.
		return allocate(words + words/8)
	}
	if len(a.slab) < words {
		a.slab = allocate(slabWords)
	}
	buffer, a.slab = a.slab[:words:words], a.slab[words:]
	return buffer
}

// mark returns a function that takes back all that was lent since.
func (a *arena) mark() (release func()) {
	kept := len(a.lent)
	return func() { a.free, a.lent = append(a.free, a.lent[kept:]...), a.lent[:kept] }
}

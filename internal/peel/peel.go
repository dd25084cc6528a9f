// Package peel is the peeling decoder that every table and code shares. It
// owns the order of work and its end; the table owns what a cell is.
package peel

// A Table is a set of cells from which entries can be taken one at a time.
type Table interface {
	// Peel reports whether cell holds exactly one entry. If so, it first
	// removes that entry from all of its cells and calls d.Touch on each.
	Peel(cell int, d *Decoder) bool
}

// A Decoder is the queue of cells that may have become pure. The zero value is
// an empty queue, and cells can join between runs, as a stream's do.
type Decoder struct {
	queue  []int
	queued []bool
}

// Touch queues cell, unless it is queued already.
func (d *Decoder) Touch(cell int) {
	if cell >= len(d.queued) {
		d.queued = append(d.queued, make([]bool, cell+1-len(d.queued))...)
	}
	if !d.queued[cell] {
		d.queued[cell] = true
		d.queue = append(d.queue, cell)
	}
}

// Run peels until no queued cell is pure, and returns how many entries it
// took. It stops at limit entries, since crafted cells can peel for ever; an
// honest table yields at most one entry for each cell.
func (d *Decoder) Run(t Table, limit int) (peeled int) {
	for len(d.queue) > 0 && peeled < limit {
		cell := d.queue[0]
		d.queue = d.queue[1:]
		d.queued[cell] = false
		if t.Peel(cell, d) {
			peeled++
		}
	}
	return peeled
}

// All peels a table of the given number of cells and returns how many entries
// it took.
func All(t Table, cells int) int {
	d := Decoder{queue: make([]int, 0, cells), queued: make([]bool, cells)}
	for cell := range cells {
		d.Touch(cell)
	}
	return d.Run(t, cells)
}

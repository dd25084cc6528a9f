package lattice

// rotate fills r.rotated and r.dithers. Each block has two chains of steps, one flipped.
func (r *diagonalRun) rotate(blocks span) error {
	if r.rotatedFor == blocks {
		return nil
	}
	r.rotatedFor = blocks
	chains, limbs := min(2, r.fold), len(r.working)
	steps := r.fold / chains
	return r.each(blocks.len()*chains, func(w *worker, task int) {
		for step, current := range r.rotators[w.index].chain(w, blocks.first+task/chains, task%chains == 1, steps) {
			r.dither.fill(r.dithers.at(task*steps+step), r.blocks[blocks.first+task/chains].position, task%chains*steps+step)
			dst := r.rotated.from((task*steps + step) * 2 * limbs)
			for i := range 2 * limbs {
				reorder(r.orbit.to, dst.at(i), current.at(i))
			}
		}
	})
}

// encodeDiagonals fills r.diagonals.
func (r *diagonalRun) encodeDiagonals(c diagonalChunk) error {
	if r.diagonalsFor == c {
		return nil
	}
	r.diagonalsFor = c
	terms, class := c.blocks.len()*r.fold, r.Slots/r.fold
	return r.each(c.groups.len()*terms, func(w *worker, task int) {
		group, block := c.groups.first+task/terms, c.blocks.first+task%terms/r.fold
		slots, g := w.slots.at(0), r.orbit.element(task%r.fold)
		for i := range r.fold {
			// A class is a run of NTT positions. Rotating by g brings this one
			// to class i.
			first := positionOf((2*reverse(i, r.fold)+1)*g, r.fold) * class
			cell, dst := group*r.fold+i, slots[first:][:class]
			if cell >= len(r.cells.lines) {
				clear(dst)
			} else if line, place := r.code.line(block, int(r.cells.lines[cell]))[first:], r.cells.places[cell]; place >= 0 {
				indicate(dst, line, uint64(place))
			} else {
				copy(dst, line)
			}
		}
		if c.word != noWord {
			r.plain.MulVec(slots, slots, r.clearWeights.line(block, c.word))
		}
		r.encode(w, r.diagonals.from(task*len(r.working)), slots, r.blocks[block].factor, r.dithers.at(task%terms), r.orbit.toWithHalo)
	})
}

// diagonalOffsets returns where each term starts in the first group's diagonals.
func (r *diagonalRun) diagonalOffsets(blocks span) [2][]int {
	step := len(r.working) * r.diagonals.pitch
	return r.orbit.offsets(blocks.len(), r.fold*step, step)
}

// indicate sets dst to whether each value is place.
func indicate(dst, values []uint64, place uint64) {
	for i, v := range values[:len(dst)] {
		var is uint64
		if v == place {
			is = 1
		}
		dst[i] = is
	}
}

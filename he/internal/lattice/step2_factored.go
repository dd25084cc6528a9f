package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// pointsPerTile keeps a tile's products of ciphertexts and diagonals in cache.
const pointsPerTile = 256

// factors is what the factored method adds to a diagonalRun.
type factors struct {
	weights    polys // by block, word and limb, with halos
	crossed    bool  // see step2_crossed.go
	weightsFor [2]span
	dithers    polys   // of the weights, by block
	tiles      []polys // for each worker: by term, then half
}

func (r *diagonalRun) newFactors() *factors {
	t, f, size := r.tiling, &factors{crossed: r.crossingPays()}, r.orbit.sizeWithHalo()
	if f.crossed {
		size += r.n/2 + pointsPerTile
	}
	f.weights = r.arena.polys(t.blocks*t.chunkWords*len(r.working), size)
	f.dithers = r.arena.polys(t.blocks, r.Slots)
	for range r.workers {
		f.tiles = append(f.tiles, r.arena.polys(t.blocks*r.fold*2+crossedInTile, pointsPerTile))
	}
	return f
}

// encodeWeights fills r.factors.weights.
func (r *diagonalRun) encodeWeights(blocks, words span) error {
	f := r.factors
	if f.weightsFor == [2]span{blocks, words} {
		return nil
	}
	f.weightsFor = [2]span{blocks, words}
	ready := r.encodedWeights(r.part, blocks)
	if ready == nil {
		if err := r.load(&r.clearWeights, blocks, words, 0); err != nil {
			return err
		}
		for i, b := range r.blocks[blocks.first:blocks.end] {
			r.dither.fill(f.dithers.at(i), b.position, forWeights)
		}
	}
	limbs := len(r.working)
	return r.each(blocks.len()*words.len(), func(w *worker, task int) {
		member, word, dst := task/words.len(), words.first+task%words.len(), f.weights.from(task*limbs)
		switch {
		case ready == nil:
			r.encodeLine(w, dst, r.clearWeights.line(blocks.first+member, word), f.dithers.at(member), r.orbit.toWithHalo)
		case word >= len(ready[member]):
			clear(dst.data[:limbs*dst.pitch])
		default:
			for i := range limbs {
				copy(w.big.at(0), ready[member][word][i*r.n:])
				reorder(r.orbit.toWithHalo, dst.at(i), w.big.at(0))
			}
		}
		for i := 0; f.crossed && i < limbs; i++ {
			r.appendExcess(w, r.working[i], dst.at(i))
		}
	})
}

func (j *job) encodeLine(w *worker, dst polys, bySlot, u []uint64, order *kernel.Permutation) {
	j.toNTTOrder(w.slots.at(0), bySlot)
	j.encode(w, dst, w.slots.at(0), 1, u, order)
}

// addFactored multiplies by the diagonals a tile at a time, and then takes a
// small matrix product with the weights at each point: the hot loop.
func (r *diagonalRun) addFactored(p pass, blocks, groups, words span) error {
	if err := r.encodeDiagonals(diagonalChunk{blocks, groups, noWord}); err != nil {
		return err
	}
	f, limbs, terms := r.factors, len(r.working), blocks.len()*r.fold
	weightAt, diagonalAt := r.orbit.offsets(blocks.len(), words.len()*limbs*f.weights.pitch, 0), r.diagonalOffsets(blocks)
	tileAt, only, tasks := f.tiles[0].offsets(terms, 2), []int{0}, r.n/pointsPerTask
	sumAt := tileAt
	if pitch := f.tiles[0].pitch; f.crossed {
		sumAt = paired(tileAt, (2*terms+excessInTile)*pitch, (2*terms+minusOneInTile)*pitch)
	}
	return r.each(limbs*tasks, func(w *worker, task int) {
		i, tile := task/tasks, f.tiles[w.index]
		product := kernel.Dot{OutPair: tile.pitch, XAt: only, XPair: limbs * r.rotated.pitch, Cols: 1, Len: pointsPerTile}
		sum := kernel.Dot{
			OutPair: limbs * r.sums.pitch, OutCol: p.groups.len() * 2 * limbs * r.sums.pitch,
			X: tile.data, XAt: sumAt, XPair: tile.pitch, YCol: limbs * f.weights.pitch,
			Cols: words.len(), Len: pointsPerTile, Accumulate: blocks.first > 0, Crossed: f.crossed,
		}
		for first := task % tasks * pointsPerTask; first < (task%tasks+1)*pointsPerTask; first += pointsPerTile {
			half, point := first/(r.n/2), first%(r.n/2)
			sum.Y, sum.YAt = f.weights.from(i).data[point:], weightAt[half]
			if excess := r.orbit.sizeWithHalo(); f.crossed {
				sum.YAt = paired(weightAt[half], excess+r.n/2-point, excess)
			}
			for g := range groups.len() {
				product.Y = r.diagonals.from(g*terms*limbs + i).data[point:]
				for term := range terms {
					product.Out = tile.from(2 * term).data
					product.X = r.rotated.from(2*term*limbs + i).data[first:]
					product.YAt = diagonalAt[half][term : term+1]
					r.working[i].Dot(&product)
				}
				if f.crossed {
					r.fillExcess(r.working[i], tile, tileAt)
				}
				sum.Out = r.sum(p, groups.first+g, words.first).from(i).data[first:]
				r.working[i].Dot(&sum)
			}
		}
	})
}

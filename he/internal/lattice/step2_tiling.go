package lattice

// How much of a diagonal run is held at once.
const (
	// termsPerBatch products share one reduction and one pass over memory.
	termsPerBatch = 16
	// groupsPerSolo or more for each worker share out evenly enough.
	groupsPerSolo = 4
	// wordsPerChunk weights, or more if they fit, share one pass over the
	// rotated ciphertexts.
	wordsPerChunk = 48
)

// memoryLimits are sizes in bytes.
type memoryLimits struct{ cached, resident, accumulators int }

var defaultMemory = memoryLimits{cached: 8 << 20, resident: 128 << 20, accumulators: 256 << 20}

// A tiling cuts a part's work to fit memory and cache. A pass finishes a
// rectangle of accumulators, a batch of blocks at a time, and a batch is
// multiplied in chunks. Of the diagonals and the weights, one is encoded a chunk
// at a time while the other stays, so neither is encoded twice in a pass.
type tiling struct {
	blocks                  int // in a batch
	passGroups, passWords   int
	chunkGroups, chunkWords int
}

func fit(bytes, each, most int) int { return max(1, min(bytes/each, most)) }

func (j *job) newTiling(p *partLayout, denseCells bool) tiling {
	plaintext := 8 * j.n * len(j.working)
	t := tiling{blocks: fit(termsPerBatch, p.fold, len(j.blocks))}
	if p.method == diagonal {
		t.blocks = fit(termsPerBatch/2, p.fold, len(j.blocks)) // encoding outweighs all else
	}
	t.blocks = min(t.blocks, fit(j.memory.resident, 2*plaintext*p.fold, t.blocks))
	group := t.blocks * p.fold * plaintext
	accumulators := max(1, j.memory.accumulators/(2*plaintext))

	t.chunkWords = ceilDiv(p.words, ceilDiv(p.words, max(wordsPerChunk, j.memory.resident/4/(t.blocks*plaintext))))
	t.passGroups = fit(accumulators, t.chunkWords, p.groups)
	if denseCells { // the clear code has a line for each
		t.passGroups = fit(2*j.memory.resident, group, t.passGroups)
	}
	t.chunkGroups = fit(j.memory.cached, group, t.passGroups)
	if p.method == factored && p.words > wordsPerChunk {
		t.passGroups = fit(j.memory.resident, group, t.passGroups)
		t.chunkGroups = t.passGroups
	}
	t.passWords = min(p.words, t.chunkWords*fit(accumulators, t.passGroups*t.chunkWords, p.words))
	if t.blocks == len(j.blocks) { // a chunk is finished at once
		t.passGroups, t.passWords = t.chunkGroups, t.chunkWords
	}
	return t
}

// A span is the indices from first up to end.
type span struct{ first, end int }

func (s span) len() int { return s.end - s.first }

// chunks cuts s into spans of at most size.
func (s span) chunks(size int) (chunks []span) {
	for first := s.first; first < s.end; first += size {
		chunks = append(chunks, span{first, min(first+size, s.end)})
	}
	return chunks
}

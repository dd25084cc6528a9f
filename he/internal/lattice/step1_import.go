package lattice

import "github.com/winnow/winnow/he"

// A Form says where the message m lies in a ciphertext's phase, c0 + c1·s,
// modulo the product Q of its primes.
type Form int

// The forms.
const (
	// OverP is Scale·m·p⁻¹ + e.
	OverP Form = iota
	// HighBits is Q·Scale·m/p + e, rounded.
	HighBits
	// LowBits is Scale·m + p·e.
	LowBits
)

// A Ciphertext is (c0, c1), each by prime, over the first primes of the modulus.
type Ciphertext struct {
	Halves [2][][]uint64
	NTT    bool
	// Scale is not zero modulo p.
	Scale uint64
}

func (c *Ciphertext) level() int { return len(c.Halves[0]) - 1 }

// A block is what is known of an imported ciphertext.
type block struct {
	position int
	entries  int // of the vector; fewer than the slots only in its last block
	// factor, modulo p, turns the imported message into the user's.
	factor uint64
}

func (e *Engine) blockAt(s *he.Sketch, position int) block {
	per := e.EntriesPerCiphertext()
	return block{position: position, entries: min(per, s.Length-position*per)}
}

// input returns one half of an imported block, by limb.
func (j *job) input(block, half int) polys { return j.inputs.from((2*block + half) * len(j.working)) }

// toHighBits returns the factor, modulo a prime of Q, that leaves a multiple of
// the message in a phase's high bits.
func (e *Engine) toHighBits(l limb) uint64 {
	if e.Form == LowBits {
		return l.Inv(l.Reduce(e.plain.Q))
	}
	return 1
}

// messageFactor returns what turns that multiple into the message, modulo p.
func (e *Engine) messageFactor(c *Ciphertext) uint64 {
	factor := e.plain.Inv(c.Scale)
	if e.Form == HighBits {
		return factor
	}
	// 1/p modulo Q is Q·k/p to within 1/p, where k = −1/Q modulo p.
	return e.plain.Mul(factor, e.plain.neg(e.plain.product(e.userBasis(c.level()))))
}

// importBlocks rounds the ciphertexts onto the working primes.
func (j *job) importBlocks(blocks []he.Block[Ciphertext]) error {
	switches := map[int]*modulusSwitch{}
	for _, b := range blocks {
		if level := b.Ciphertext.level(); switches[level] == nil {
			s := newModulusSwitch(j.userBasis(level), j.working)
			for i, l := range s.from {
				s.pre[i] = l.Mul(s.pre[i], j.toHighBits(l))
			}
			switches[level] = s
		}
		imported := j.blockAt(j.sketch, b.Position)
		imported.factor = j.messageFactor(&b.Ciphertext)
		j.blocks = append(j.blocks, imported)
	}
	j.inputs = j.arena.polys((len(blocks)+1)*2*len(j.working), j.n) // and room for a masked copy
	return j.eachReported(2*len(blocks), 1, func(w *worker, task int) {
		ciphertext := blocks[task/2].Ciphertext
		residues, dst, scaled := ciphertext.Halves[task%2], j.input(task/2, task%2), w.big.at(0)
		s := switches[ciphertext.level()]
		clear(dst.data[:len(j.working)*dst.pitch])
		for i, l := range s.from {
			if ciphertext.NTT {
				l.ntt.Inverse(scaled, residues[i], s.pre[i])
			} else {
				l.MulScalar(scaled, residues[i], s.pre[i])
			}
			s.add(dst, 0, i, scaled)
		}
	})
}

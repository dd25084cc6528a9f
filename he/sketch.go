package he

// A Sketch is a linear map from a vector x to a few sums. Each of its parts
// computes
//
//	out[cell][word] = Σ_d code(cell, d) · weight(word, d) · x[d]
type Sketch struct {
	// Length is the number of entries of x.
	Length int
	// Parts are the sums to take.
	Parts []Part
	// FailureBits asks that all sums decrypt rightly but for probability
	// 2^−FailureBits.
	FailureBits int
	// NoiseBudget is the bits of noise budget that the ciphertexts have left,
	// or 0 if the scheme must judge that itself.
	NoiseBudget int
	// PrivacyBits, unless 0, asks that the final sums show the key's owner nothing
	// but their plaintexts, up to a statistical distance of 2^−PrivacyBits. The
	// randomness for that must not come from Seed.
	PrivacyBits int
	// Layout is the Schedule.Layout that the scheme chose.
	Layout []byte
	// Seed is for any random choices of the scheme's own. The shards of a vector
	// share it. If it is zero, a scheme that needs one draws it.
	Seed [32]byte
}

// A Part is one rectangle of sums, cells by words. Its cells are those of each
// of Rows in turn, then Dense more.
type Part struct {
	// Rows are the widths, possibly 0, of rows in which an entry has the
	// coefficient 1 in at most one cell and 0 in the others.
	Rows []int
	// Dense counts the cells in which an entry may have any coefficient.
	Dense int
	// Code has a line for each of Rows, with each entry's cell in that row,
	// or the row's width or more for none. Then it has a line for each dense
	// cell, with each entry's coefficient.
	Code Table
	// Words counts the sums in a cell.
	Words int
	// Weights has a line for each word. Nil means one word of ones.
	Weights Table
	// Powers, if set, is another view of Code. The part then has only dense
	// cells, and nil Weights.
	Powers Powers
	// Stripes, if set, is another view of Code and Weights. The part then has one
	// row, and no dense cells.
	Stripes *Stripes
	// UsedLines, if set, returns how many lines of the weights, from the first, may
	// not be zero for the ciphertext at a position. Where there are Stripes, those
	// are lines of theirs.
	UsedLines func(position int) int
	// Encoded, if set, returns what the scheme's [Encoder] made of those lines, or nil.
	Encoded func(position int) [][]uint64
}

// Cells returns the number of cells of p.
func (p *Part) Cells() int {
	if p == nil {
		return 0
	}
	cells := p.Dense
	for _, width := range p.Rows {
		cells += width
	}
	return cells
}

// A Table is a matrix with a column for each entry of the vector, computed on
// demand. It is safe for concurrent use.
type Table interface {
	// Fill sets dst[l][i] to the value in line firstLine+l for entry
	// firstEntry+i. All of dst's slices have one length. Only entries of the
	// blocks being evaluated, and below the sketch's Length, may be asked for.
	Fill(dst [][]uint64, firstLine, firstEntry int)
}

// Powers describes cells that are power sums of a scheme's [Locators]: the
// coefficient of a block's slot is
//
//	scale(cell, position) · Locator(slot)^Exponent(cell)
//
// The vector's last block has only the scales 0 and 1, so a scheme can mask
// its unused slots without multiplying twice.
type Powers interface {
	// Exponent returns the power that cell sums.
	Exponent(cell int) int
	// Scales sets dst[i] to the scale of cell firstCell+i for the block at
	// position.
	Scales(dst []uint64, firstCell, position int)
}

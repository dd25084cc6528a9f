package guaranteed

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/winnow/winnow/guaranteed/internal/cellscheme"
	"github.com/winnow/winnow/guaranteed/internal/decodable"
	"github.com/winnow/winnow/internal/wire"
)

var tableFormat = wire.Format{Name: "table", Magic: "WNGT", Version: 1}

// A caller's matrix cannot be stored, so a table keeps a fingerprint of it.
const (
	fingerprintSize    = 8
	fingerprintColumns = 1024
)

// fingerprint hashes evenly spaced columns, and all of a small matrix.
func fingerprint(m Matrix) []byte {
	hash := sha256.New()
	var column []int
	step := decodable.CeilDiv(m.Universe(), fingerprintColumns)
	for i := range decodable.CeilDiv(m.Universe(), step) {
		column = m.AppendColumn(column[:0], i*step)
		hash.Write(wire.AppendInt(wire.AppendInt(nil, len(column)), column...))
	}
	return hash.Sum(nil)[:fingerprintSize]
}

// MarshalBinary returns the table, with its cells packed at their exact widths.
func (t *Table) MarshalBinary() ([]byte, error) {
	l := t.layout()
	if l.Cells == 0 {
		return nil, errNoTable
	}
	out := binary.AppendUvarint(wire.AppendInt(nil, int(l.Scheme)), l.N)
	out = wire.AppendInt(out, l.D, l.Weight, l.Size, t.check.bits)
	if m, ok := t.matrix.(*Mapping); ok {
		out = m.built.Append(wire.AppendBool(out, true))
	} else if t.matrix != nil {
		out = append(wire.AppendBool(out, false), fingerprint(t.matrix)...)
	}
	if t.check.bits > 0 {
		seed := t.check.seed.Get()
		out = append(append(out, seed[:]...), t.check.bytes()...)
	}
	return tableFormat.Seal(t.state.Append(out)), nil
}

// UnmarshalBinary sets t to a stored table, or leaves it alone on error. A
// table on a Matrix of your own does not store that matrix, so t must have been
// made with it.
func (t *Table) UnmarshalBinary(data []byte) error {
	in, err := wire.OpenInto(t, tableFormat, data)
	if err != nil {
		return err
	}
	layout := readLayout(in)
	checkBits := in.Int("the count of check bits", 0, maxCheckBits)
	var matrix Matrix
	if layout.Scheme.TakesMatrix() {
		if matrix, err = t.readMatrix(in, layout); err != nil {
			return err
		}
	}
	var seed [32]byte
	if checkBits > 0 {
		in.Fill(seed[:])
	}
	sum := in.Bytes((checkBits + 7) / 8)
	if wire.BitsAt(sum, int64(checkBits), 8) != 0 {
		in.Failf("the checksum's padding bits are set")
	}
	if in.Len() != layout.EncodedSize() {
		in.Failf("the cells need %d bytes and have %d", layout.EncodedSize(), in.Len())
	}
	if in.Err() != nil {
		return in.Err()
	}
	read, err := newTable(layout, matrix, checkBits, seed)
	if err != nil {
		return err
	}
	copy(read.check.sum[:], sum)
	read.state.Read(in)
	if err := in.Close(); err != nil {
		return err
	}
	*t = *read
	return nil
}

func readLayout(in *wire.Reader) cellscheme.Layout {
	scheme := cellscheme.Scheme(in.Int("the scheme", 1, int(cellscheme.Schemes)-1))
	spec := decodable.Spec{N: in.Uint()}
	spec.D = in.Int("the list size", 1, int(min(spec.N, MaxList)))
	spec.Weight = in.Int("the weight", 0, MaxRows)
	size := in.Int("the scheme's size", 0, MaxRows)
	if in.Err() != nil {
		return cellscheme.Layout{}
	}
	layout, ok := cellscheme.NewLayout(scheme, spec, size)
	if !ok || size > 0 && !scheme.TakesMatrix() && !scheme.HasDegree() {
		in.Failf("scheme %q does not serve the stated sizes", scheme.Name())
		return cellscheme.Layout{}
	}
	return layout
}

// readMatrix returns the stored matrix, or t's own if that is the one meant.
func (t *Table) readMatrix(in *wire.Reader, l cellscheme.Layout) (Matrix, error) {
	if in.Bool("the mark of a stored matrix") {
		recipe := decodable.Read(in)
		if recipe != nil && (recipe.N != l.N || recipe.D < l.D || recipe.Weight != l.Weight || recipe.Rows != l.Cells) {
			in.Failf("the matrix does not fit the table")
		}
		if in.Err() != nil {
			return nil, in.Err()
		}
		return build(recipe)
	}
	stored := in.Bytes(fingerprintSize)
	if l.Weight != 0 {
		in.Failf("a weight is stated for a matrix that is not stored")
	}
	if in.Err() != nil {
		return nil, in.Err()
	}
	if !t.hasOwnMatrix() {
		return nil, fmt.Errorf("%w: the table was made on a caller's own matrix of %d columns and %d rows; unmarshal it into a table made with that Matrix",
			ErrParams, l.N, l.Cells)
	}
	if t.state.N != l.N || t.Cells() != l.Cells || !bytes.Equal(stored, fingerprint(t.matrix)) {
		return nil, fmt.Errorf("%w: the table was made on another Matrix, of %d columns and %d rows", ErrMismatch, l.N, l.Cells)
	}
	return t.matrix, nil
}

package compress

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// A file of prepared payloads is an envelope, and then each ciphertext's payloads
// and encoding with a CRC. SHA-256 would take as long as preparing them again.
var payloadsFormat = wire.Format{Name: "table of payloads", Magic: "WNPT", Version: 1}

const (
	maxPayloadsHeader = 1 << 20
	maxLineWords      = 1 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// WriteTo saves prepared payloads, for [ReadPayloads].
func (p *Payloads) WriteTo(w io.Writer) (written int64, err error) {
	if err := p.isPrepared(); err != nil {
		return 0, err
	}
	var crc uint32 // of all that came before, so that no block can move
	write := func(data []byte) {
		if err == nil {
			var n int
			n, err = w.Write(data)
			written, crc = written+int64(n), crc32.Update(crc, castagnoli, data)
		}
	}
	s := p.prepared.spec
	s.version = latestVersion
	write(payloadsFormat.Seal(wire.AppendInt(s.encode(), p.length)))
	var out []byte
	for _, block := range p.blocks {
		for _, payload := range block.payloads {
			out = wire.AppendBlob(out, payload)
		}
		out = wire.AppendInt(out, len(block.encoded))
		for _, line := range block.encoded {
			write(out)
			out = wire.AppendInt(out[:0], len(line))
			for _, word := range line {
				out = binary.LittleEndian.AppendUint64(out, word)
			}
		}
		write(out)
		write(binary.LittleEndian.AppendUint32(out[:0], crc))
		out = out[:0]
	}
	return written, err
}

// ReadPayloads loads what [Payloads.WriteTo] saved under scheme, which may also be
// a server or a client. It reads r to its end.
func ReadPayloads(ctx context.Context, scheme he.Scheme, r io.Reader) (*Payloads, error) {
	if scheme == nil || r == nil || ctx == nil {
		return nil, fmt.Errorf("%w: ReadPayloads needs a context, a scheme and a reader", ErrParams)
	}
	in := &payloadReader{in: bufio.NewReader(r)}
	p, err := in.header(scheme)
	for first := 0; err == nil && first < p.length; first += p.perBlock {
		p.blocks = append(p.blocks, in.block(p.prepared, min(p.perBlock, p.length-first)))
		err = errors.Join(in.err, ctx.Err())
	}
	if err != nil {
		return nil, err
	}
	if _, err := in.in.ReadByte(); err == nil {
		return nil, fmt.Errorf("%w: bytes follow the end of the %s", ErrCorrupt, payloadsFormat.Name)
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return p.preparedWhole(ctx)
}

// A payloadReader keeps its first error, and allocates only for bytes that came.
type payloadReader struct {
	in     *bufio.Reader
	buffer []byte
	crc    uint32
	err    error
}

// bytes returns the next ones, until it is called again, or none after an error.
func (r *payloadReader) bytes(count int) []byte {
	if r.err != nil {
		return nil
	}
	r.buffer = slices.Grow(r.buffer[:0], count)[:count]
	if _, r.err = io.ReadFull(r.in, r.buffer); errors.Is(r.err, io.EOF) || errors.Is(r.err, io.ErrUnexpectedEOF) {
		r.err = fmt.Errorf("%w: the %s ends early", wire.ErrTruncated, payloadsFormat.Name)
	}
	if r.err != nil {
		return nil
	}
	r.crc = crc32.Update(r.crc, castagnoli, r.buffer)
	return r.buffer
}

func (r *payloadReader) number(what string, most int) int {
	ahead, _ := r.in.Peek(binary.MaxVarintLen32) // bytes reports a failure
	size := 1 + slices.IndexFunc(ahead, func(b byte) bool { return b < 0x80 })
	field := wire.NewReader(payloadsFormat.Name, r.bytes(cmp.Or(size, binary.MaxVarintLen32)))
	v := field.Int(what, 0, most)
	r.err = cmp.Or(r.err, field.Err())
	return v
}

func (r *payloadReader) header(scheme he.Scheme) (*Payloads, error) {
	start, err := r.in.Peek(wire.HeaderSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	size, err := payloadsFormat.Size(start)
	if err != nil {
		return nil, err
	}
	body, err := payloadsFormat.Open(r.bytes(min(size, maxPayloadsHeader)))
	if err = cmp.Or(r.err, err); err != nil {
		return nil, err
	}
	s := readSpec(body, latestVersion)
	p := &Payloads{perBlock: s.slots, length: body.Int("the number of payloads", 1, MaxLength)}
	if err := body.Close(); err != nil {
		return nil, err
	}
	if err := s.fits(scheme.Info()); err != nil {
		return nil, fmt.Errorf("%s: %w", payloadsFormat.Name, err)
	}
	if p.prepared, err = newPreparation(scheme, s); err != nil {
		return nil, fmt.Errorf("%w: %s: %w", ErrCorrupt, payloadsFormat.Name, err)
	}
	return p, nil
}

func (r *payloadReader) block(p *preparation, entries int) (block payloadBlock) {
	for r.err == nil && len(block.payloads) < entries {
		block.payloads = append(block.payloads, slices.Clone(r.bytes(r.number("a payload's length", p.spec.PayloadBytes))))
	}
	for lines := r.number("the number of lines", p.sketch.Parts[len(p.sketch.Parts)-1].Words); r.err == nil && lines > 0; lines-- {
		data := r.bytes(8 * r.number("a line's length", maxLineWords))
		line := make([]uint64, len(data)/8)
		for i := range line {
			line[i] = binary.LittleEndian.Uint64(data[8*i:])
		}
		block.encoded = append(block.encoded, line)
	}
	want := r.crc
	if got := r.bytes(4); got != nil && binary.LittleEndian.Uint32(got) != want {
		r.err = fmt.Errorf("%w: the %s was altered: a checksum does not match", ErrCorrupt, payloadsFormat.Name)
	}
	return block
}

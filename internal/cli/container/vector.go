package container

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

const (
	// MaxCiphertextBytes is the size of the largest ciphertext in a vector.
	MaxCiphertextBytes = 1 << 26
	// A frame holds as many ciphertexts as fit in frameBytes, and at least one.
	frameBytes = 1 << 16
	// nonceSize random bytes tell apart the frames of two files with one Header.
	nonceSize = 16
)

// A Header describes an encrypted vector. Frames of ciphertexts follow it, all
// but the last of one size, so that a reader can seek to any of them.
type Header struct {
	Scheme Scheme
	Key    he.KeyID
	// Length is the number of entries, and Slots how many a ciphertext holds.
	Length, Slots int
	// CiphertextBytes is the size of every ciphertext.
	CiphertextBytes int
}

// Ciphertexts returns how many ciphertexts hold the vector.
func (h Header) Ciphertexts() int { return (h.Length-1)/h.Slots + 1 }

func (h Header) perFrame() int { return max(1, frameBytes/h.CiphertextBytes) }

// offset returns where the frame that starts at position lies after the header,
// or the end of the file for the position after the last.
func (h Header) offset(position int) int64 {
	frames := (position + h.perFrame() - 1) / h.perFrame()
	return int64(position)*int64(h.CiphertextBytes) + int64(frames)*wire.ChecksumSize
}

// A framing is a header and the checksum of its envelope, which binds frames to it.
type framing struct {
	Header
	binding []byte
}

func openFraming(envelope []byte) (framing, error) {
	r, err := vectorFormat.Open(envelope)
	if err != nil {
		return framing{}, err
	}
	h := Header{Scheme: readScheme(r)}
	r.Fill(h.Key[:])
	h.Length = r.Int("the length", 1, compress.MaxLength)
	h.Slots = r.Int("the number of slots", 1, compress.MaxLength)
	h.CiphertextBytes = r.Int("the size of a ciphertext", 1, MaxCiphertextBytes)
	r.Bytes(nonceSize)
	return framing{h, envelope[len(envelope)-wire.ChecksumSize:]}, r.Close()
}

// checksum returns what ends the frame whose ciphertexts start at position.
func (f framing) checksum(position int, ciphertexts []byte) []byte {
	hash := sha256.New()
	hash.Write(f.binding)
	hash.Write(binary.LittleEndian.AppendUint64(nil, uint64(position)))
	hash.Write(ciphertexts)
	return hash.Sum(nil)[:wire.ChecksumSize]
}

// A VectorWriter writes an encrypted vector, holding one frame at a time. It is
// not safe for concurrent use.
type VectorWriter struct {
	framing
	file    io.Writer
	written int // ciphertexts before those in frame
	frame   []byte
}

// NewVectorWriter writes a header to file.
func NewVectorWriter(file io.Writer, h Header) (*VectorWriter, error) {
	var nonce [nonceSize]byte
	rand.Read(nonce[:])
	body := wire.AppendInt(append(h.Scheme.appendTo(nil), h.Key[:]...), h.Length, h.Slots, h.CiphertextBytes)
	envelope := vectorFormat.Seal(append(body, nonce[:]...))
	f, err := openFraming(envelope)
	if err != nil {
		return nil, fmt.Errorf("%w: the header could not be read back: %s", he.ErrParams, err.Error())
	}
	if _, err := file.Write(envelope); err != nil {
		return nil, err
	}
	return &VectorWriter{framing: f, file: file}, nil
}

// Append writes the next ciphertext. The file is whole after the last.
func (w *VectorWriter) Append(ciphertext []byte) error {
	if len(ciphertext) != w.CiphertextBytes || w.written == w.Ciphertexts() {
		return fmt.Errorf("%w: the vector holds %d ciphertexts of %d bytes", he.ErrMismatch, w.Ciphertexts(), w.CiphertextBytes)
	}
	w.frame = append(w.frame, ciphertext...)
	held := len(w.frame) / w.CiphertextBytes
	if held < min(w.perFrame(), w.Ciphertexts()-w.written) {
		return nil
	}
	w.frame = append(w.frame, w.checksum(w.written, w.frame)...)
	_, err := w.file.Write(w.frame)
	w.written, w.frame = w.written+held, w.frame[:0]
	return err
}

// A VectorReader reads an encrypted vector, holding one frame at a time. It is
// not safe for concurrent use.
type VectorReader struct {
	framing
	file   io.Reader
	seeker io.Seeker // nil for a pipe
	at     int64     // bytes passed since the header
	first  int       // the position of frame's first ciphertext
	frame  []byte
}

// NewVectorReader reads the header of file. If file can seek, it checks the
// file's size at once.
func NewVectorReader(file io.Reader) (*VectorReader, error) {
	envelope, err := readEnvelope(file, vectorFormat)
	if err != nil {
		return nil, err
	}
	r := &VectorReader{file: file}
	if r.framing, err = openFraming(envelope); err != nil {
		return nil, err
	}
	if seeker, ok := file.(io.Seeker); ok {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			r.seeker = seeker
			return r, r.checkSize(start)
		}
	}
	return r, nil
}

func (r *VectorReader) checkSize(start int64) error {
	end, err := r.seeker.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	switch extra := end - start - r.offset(r.Ciphertexts()); {
	case extra < 0:
		return r.truncated(end - start)
	case extra > 0:
		return fmt.Errorf("%w: %d bytes follow the end of the %s", wire.ErrCorrupt, extra, vectorFormat.Name)
	}
	_, err = r.seeker.Seek(start, io.SeekStart)
	return err
}

func (r *VectorReader) truncated(size int64) error {
	return fmt.Errorf("%w: the %s lacks its last %d bytes", wire.ErrTruncated, vectorFormat.Name, r.offset(r.Ciphertexts())-size)
}

// Ciphertext returns the ciphertext at position, which the caller may keep.
// Positions must ascend. Frames that are passed over are not checked.
func (r *VectorReader) Ciphertext(position int) ([]byte, error) {
	first := position - position%r.perFrame()
	held := r.frame != nil && first == r.first
	if position < 0 || position >= r.Ciphertexts() || !held && r.offset(first) < r.at {
		return nil, fmt.Errorf("%w: ciphertext %d was passed, or is outside the vector", he.ErrParams, position)
	}
	if !held {
		if err := r.readFrame(first); err != nil {
			return nil, err
		}
	}
	return r.frame[(position-first)*r.CiphertextBytes:][:r.CiphertextBytes:r.CiphertextBytes], nil
}

func (r *VectorReader) readFrame(first int) error {
	if err := r.skipTo(first); err != nil {
		return err
	}
	size := min(r.perFrame(), r.Ciphertexts()-first) * r.CiphertextBytes
	frame, err := readUpTo(r.file, size+wire.ChecksumSize)
	switch r.at += int64(len(frame)); {
	case err != nil:
		return err
	case len(frame) < size+wire.ChecksumSize:
		return r.truncated(r.at)
	case !bytes.Equal(frame[size:], r.checksum(first, frame[:size])):
		return fmt.Errorf("%w: the frame at ciphertext %d was altered, moved or taken from another file: its checksum does not match", wire.ErrCorrupt, first)
	}
	r.first, r.frame = first, frame[:size]
	return nil
}

func (r *VectorReader) skipTo(position int) error {
	gap := r.offset(position) - r.at
	if r.seeker != nil {
		r.at += gap
		_, err := r.seeker.Seek(gap, io.SeekCurrent)
		return err
	}
	skipped, err := io.Copy(io.Discard, io.LimitReader(r.file, gap))
	if r.at += skipped; err == nil && skipped < gap {
		return r.truncated(r.at)
	}
	return err
}

// Finish passes over the rest of the file, and checks that it ends where its
// header says.
func (r *VectorReader) Finish() error {
	if err := r.skipTo(r.Ciphertexts()); err != nil {
		return err
	}
	return ExpectEnd(r.file, vectorFormat.Name)
}

package anyscheme

import (
	"errors"
	"fmt"
	"io"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/wire"
)

// A File is one of a vector's files, which is open only while it is read.
type File interface {
	// Use hands the file's contents to read.
	Use(read func(*io.SectionReader) error) error
	// Blame adds the file's name to an error in its contents.
	Blame(error) error
}

// A savedCiphertext is where one of SEAL's ciphertexts lies.
type savedCiphertext struct {
	File
	offset, size int64
}

type savedVector []savedCiphertext

// OpenSEALVector finds the ciphertexts that SEAL saved in files, and takes all their
// slots for the vector.
func OpenSEALVector(key PublicKey, files []File) (*Vector, error) {
	server, ok := key.HE().(*rns.Server)
	scheme := server.Scheme()
	if !ok {
		return nil, fmt.Errorf("%w: the key is not for SEAL", he.ErrMismatch)
	}
	// Past twice the residues' size, the reader has long since found the fault.
	params := scheme.Parameters()
	most := int64(2*2*8*len(params.Primes)) << params.LogN
	var saved savedVector
	var total int64
	for _, file := range files {
		err := file.Use(func(contents *io.SectionReader) error {
			total += contents.Size()
			return eachObject(contents, func(offset, size int64) { saved = append(saved, savedCiphertext{file, offset, min(size, most)}) })
		})
		if err != nil {
			return nil, file.Blame(err)
		}
	}
	slots := scheme.Info().Slots
	if len(saved) == 0 || len(saved) > compress.MaxLength/slots {
		return nil, fmt.Errorf("%w: there are %d ciphertexts, and a vector has from 1 to %d", he.ErrParams, len(saved), compress.MaxLength/slots)
	}
	header := container.Header{Length: len(saved) * slots, Slots: slots, CiphertextBytes: int(min(most, total/int64(len(saved))))}
	return &Vector{header, saved, func(position int, err error) error { return saved[position].Blame(err) }}, nil
}

func eachObject(file *io.SectionReader, found func(offset, size int64)) error {
	if file.Size() == 0 {
		return fmt.Errorf("%w: it is empty, where SEAL's ciphertexts are needed", wire.ErrTruncated)
	}
	header := make([]byte, seal.HeaderSize)
	for offset := int64(0); offset < file.Size(); {
		n, err := file.ReadAt(header, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		size, err := seal.Size(header[:n])
		if left := file.Size() - offset; err == nil && size > left {
			err = fmt.Errorf("%w: SEAL's ciphertext has %d of its %d bytes", wire.ErrTruncated, left, size)
		}
		if err != nil {
			return fmt.Errorf("at byte %d: %w", offset, err)
		}
		found(offset, size)
		offset += size
	}
	return nil
}

func (v savedVector) Ciphertext(position int) ([]byte, error) {
	at := v[position]
	saved := make([]byte, at.size)
	return saved, at.Blame(at.Use(func(contents *io.SectionReader) error {
		_, err := io.ReadFull(io.NewSectionReader(contents, at.offset, at.size), saved)
		return err
	}))
}

func (savedVector) Finish() error { return nil }

// Package he says what an encryption scheme must offer to package compress.
//
// Every compressor is one linear map, a [Sketch]. A code says what the map is
// and decodes it in the clear; a scheme evaluates it under encryption. They
// meet only here.
//
// Most users need just this package's errors. Packages he/bfv and he/elgamal
// are ready schemes, and [Additive] turns any additively homomorphic scheme
// into one. Implement [Server] and [Client] yourself only to evaluate sketches
// faster than one operation at a time.
package he

import (
	"context"

	"github.com/winnow/winnow/field"
)

// A Scheme is an encryption scheme with its parameters, and no key. It is safe
// for concurrent use.
//
// Encrypted sums pass between its methods as bytes, in two forms. Partial sums
// can still be added. Final sums are as small as the scheme can make them.
// Either may come from an untrusted party.
type Scheme interface {
	// Info describes the scheme.
	Info() Info
	// Schedule chooses how to evaluate s, ignoring s.Layout. The choice
	// must not depend on the machine, so that workers agree on it.
	Schedule(s *Sketch) (Schedule, error)
	// Merge adds partial sums of s. The sum of none is an encrypted zero.
	Merge(s *Sketch, partials [][]byte) ([]byte, error)
	// Finish turns partial sums into final sums of Schedule.Bytes bytes.
	Finish(s *Sketch, partial []byte) ([]byte, error)
}

// A Server evaluates sketches on ciphertexts of type C, with no secret key. It
// is safe for concurrent use.
type Server[C any] interface {
	Scheme
	// KeyID names the key under which the server expects ciphertexts.
	KeyID() KeyID
	// Check reports, cheaply, why s cannot be evaluated on ciphertext.
	Check(s *Sketch, ciphertext C) error
	// Evaluate returns the partial sums of s over blocks, which are not
	// empty, ascend by position and have passed Check.
	Evaluate(ctx context.Context, s *Sketch, blocks []Block[C], run Run) ([]byte, error)
}

// A Client holds the secret key. It is safe for concurrent use.
type Client interface {
	Scheme
	// KeyID names the client's key.
	KeyID() KeyID
	// Decrypt opens final sums of s.
	Decrypt(s *Sketch, final []byte) (*Sums, error)
}

// A KeyID is a public fingerprint of a key pair. It turns a mix-up of keys
// into ErrWrongKey; it authenticates nothing.
type KeyID [16]byte

// Info describes a scheme.
type Info struct {
	// Name is short and lower case, such as "bfv".
	Name string
	// Encoding tells parameter sets of that name apart. Digests carry it.
	Encoding []byte
	// Field is the plaintext field. It is nil for a scheme that decrypts to
	// group elements, whose Sums hold Exponents.
	Field *field.Field
	// Slots is the number of entries in a ciphertext.
	Slots int
	// Record is the number of field elements in an entry that is a record,
	// and 0 where an entry is one element.
	Record int
	// Locators is set by a scheme that can take the syndrome code.
	Locators Locators
	// Copier is set by a Server[C] to a [Copier] of C. It is a field, not a
	// method of the server, so that a server that wraps another passes it on.
	Copier any
	// Encoder is set by a scheme that can encode weights ahead of time.
	Encoder Encoder
}

// A Copier lets a stream collect a batch of ciphertexts whose memory their
// caller goes on using. Without one, a stream must evaluate and merge each
// ciphertext as it comes, which is slower. It is safe for concurrent use.
type Copier[C any] interface {
	// Copy returns a ciphertext that no change to c affects. c has passed
	// Check. spare is the zero C, or an earlier copy whose memory is free to use.
	Copy(spare, c C) (C, error)
}

// Locators gives each slot its own element of a prime field. They are the
// Slots roots of x^Slots = −1, and the scheme sums their powers cheaply: see
// [Powers].
type Locators interface {
	// Locator returns the locator of slot.
	Locator(slot int) uint64
	// Slot is the inverse of Locator.
	Slot(locator uint64) (slot int, ok bool)
}

// A Schedule is a scheme's way to evaluate one sketch, and its price.
type Schedule struct {
	// Layout is the scheme's own note of its choice. It comes back, perhaps
	// from an untrusted digest, as Sketch.Layout.
	Layout []byte
	// Method names the choice for people.
	Method string
	// Seconds estimates the server's time on one core.
	Seconds float64
	// Slowdown, unless 0, is about how many times Seconds this machine takes. It
	// alone may depend on the machine.
	Slowdown float64
	// Bytes is the exact size of the final sums.
	Bytes int
	// Version1Bytes is 0 unless Layout is one that version 1 of the plan's format
	// lacks. Then it is their size under evaluation keys of version 1.
	Version1Bytes int
	// NoiseBudget is the bits of noise budget that the ciphertexts must have left.
	NoiseBudget int
	// FailureLog2 bounds the probability that a sum decrypts wrongly though
	// the ciphertexts had that budget. It is −Inf for an exact scheme, and
	// never above −Sketch.FailureBits.
	FailureLog2 float64
	// DistanceLog2 bounds that distance, where Sketch.PrivacyBits asks for one. A
	// scheme that leaves it 0 gets no private plan.
	DistanceLog2 float64
	// Batch is how many ciphertexts a call of Evaluate should get.
	Batch int
}

// A Block is a ciphertext and its place in the vector. It holds the entries
// from Position × Info.Slots on; those past the vector's length are ignored.
type Block[C any] struct {
	Position   int
	Ciphertext C
}

// Run says how to spend the machine on one call.
type Run struct {
	// Threads is the number of goroutines to use, at least 1.
	Threads int
	// Progress is never nil. It takes the share of the call that is done,
	// from one goroutine at a time.
	Progress func(done float64)
}

// Sums are a decrypted sketch. The caller owns them.
type Sums struct {
	// Parts holds each part's sums by cell, then word, then, for records,
	// element of the record.
	Parts [][]uint64
	// Exponents replaces Parts where Info.Field is nil.
	Exponents Exponents
	// Noisy reports more noise than the schedule allowed for. The sums may
	// still be right, but if they do not decode, this is why.
	Noisy bool
}

// A Preparer is a scheme that can encode weights once for many evaluations.
type Preparer interface {
	// Prepare returns a table equal to the weights of the given part of s,
	// that Evaluate takes faster under any key and any seed.
	Prepare(ctx context.Context, s *Sketch, part int, run Run) (Table, error)
}

// An Encoder is a [Preparer] for one ciphertext at a time, whose results can be
// stored. It is safe for concurrent use.
type Encoder interface {
	// Encode takes the weights of one ciphertext, a table of some lines and
	// entries, for the last part of sketches like s. It returns each line as
	// Evaluate takes it faster, under any key and any seed, or nil.
	Encode(ctx context.Context, s *Sketch, weights Table, lines, entries int, run Run) ([][]uint64, error)
}

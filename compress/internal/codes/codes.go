// Package codes holds the ways to sketch a sparse vector and to decode the sketch.
//
// A code has a file or two with its planning, its stored fields and its map, as a
// [Design] and a [Code], and registry has a line for it. The stacked and guaranteed codes
// differ only in where they place an entry, and share peeling*.go. To read the
// paper's construction, start at stacked.go.
package codes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/stacked"
)

// registry lists the codes. A stored code is its place here, so a new one goes
// last.
var registry = []struct {
	name string
	plan func(Goal) ([]Option, error)
	read func(*wire.Reader) Design
}{
	{stackedName, only(planStacked), readStacked},
	{syndromeName, only(planSyndrome), readSyndrome},
	{guaranteedName, only(planGuaranteed), readGuaranteed},
	{bucketedName, planBucketed, readBucketed},
	{wholeName, planWhole, readWhole},
}

// version1Codes is how many of them a spec of version 1 can name.
const version1Codes = 3

// An Option is one way to size a code. Which is best depends on the scheme's prices.
type Option struct {
	Design
	Figures Figures
}

func only(plan func(Goal) (Design, Figures, error)) func(Goal) ([]Option, error) {
	return func(g Goal) ([]Option, error) {
		design, figures, err := plan(g)
		if err != nil {
			return nil, err
		}
		return []Option{{design, figures}}, nil
	}
}

// MaxSums bounds the field elements in a decrypted sketch.
const MaxSums = 1 << 27

// MinorShareBits says how 2^−κ is shared. Cells are dear and the other terms are
// cheap, so stopping sets get three quarters, and false purity, check sums and
// noise 2^−MinorShareBits each. The last sixteenth covers the bias of the hash.
const MinorShareBits = 4

// A Goal is what a code must serve: a scheme, and compress.Params with their
// defaults.
type Goal struct {
	Scheme                          he.Info
	Length, MaxNonZero, FailureBits int
	Selector, Signed, Payloads      bool
	MaxValue                        uint64
	// Rows, if set, are the layout for the stacked code to take.
	Rows stacked.Layout
}

// blocks returns how many ciphertexts hold the vector.
func (g Goal) blocks() int { return (g.Length-1)/g.Scheme.Slots + 1 }

// A Design is a code with its sizes chosen. It is immutable, and one that was
// read from bytes may be hostile.
type Design interface {
	// Name is the code's, as in compress.Code.
	Name() string
	// Verify reports damage that reading is too quick to find. It does not use
	// the goal's Scheme.
	Verify(Goal) error
	// Bind returns the code for a seed.
	Bind(Goal, *prf.PRF) (Code, error)
	// Figures says what the sizes achieve, for a goal that Bind takes.
	Figures(Goal) (Figures, error)

	appendFields(out []byte) []byte
}

// Figures are a code's share of a plan's.
type Figures struct {
	Cells int
	// FailuresLog2 has log2 of a bound for each way to fail.
	FailuresLog2 []float64
	// Seconds estimates the server's time for the code's own tables.
	Seconds float64
	// Unchecked says that the bounds hold only if the scheme decrypts exactly.
	Unchecked bool
}

// A Code is a design and a seed: one linear map, and its decoder.
type Code interface {
	// Parts returns the parts that sum the entries.
	Parts() []he.Part
	// PayloadParts returns the parts that sum a table of payloads.
	PayloadParts(words int, payloads he.Table) []he.Part
	// Decode returns the entries behind sums, which it may overwrite. If sums goes
	// on with the payloads' parts, it also returns each entry's value times its
	// payload.
	Decode(sums *he.Sums, payloadWords int) ([]Entry, [][]uint64, error)
}

// An Entry is a compress.Entry without its payload.
type Entry struct {
	Index    int
	Value    uint64
	Negative bool
	Record   []uint64
}

// ErrUndecodable says that sums are the sketch of no vector that the code can
// find. Its caller knows more about why.
var ErrUndecodable = errors.New("undecodable")

// ValueTooLarge returns the error for an entry above the goal's MaxValue.
func ValueTooLarge(index int, maxValue uint64) error {
	return fmt.Errorf("%w: entry %d is above the plan's MaxValue of %d", he.ErrValueRange, index, maxValue)
}

func names() (all []string) {
	for _, code := range registry {
		all = append(all, code.name)
	}
	return all
}

// Plan returns the ways to size the named code, at least one.
func Plan(name string, g Goal) ([]Option, error) {
	number := slices.Index(names(), name)
	if number < 0 {
		return nil, fmt.Errorf("%w: unknown code %q: the codes are auto, %s", he.ErrParams, name, strings.Join(names(), ", "))
	}
	return registry[number].plan(g)
}

// Append appends the code's number and its own fields.
func Append(out []byte, d Design) []byte {
	return d.appendFields(wire.AppendInt(out, slices.Index(names(), d.Name())))
}

// Read is the inverse of Append. Its result means nothing once r has failed.
func Read(r *wire.Reader, version1 bool) Design {
	known := registry
	if version1 {
		known = known[:version1Codes]
	}
	return known[r.Int("the code", 0, len(known)-1)].read(r)
}

// InVersion1 reports whether a spec of version 1 can hold d.
func InVersion1(d Design) bool { return slices.Index(names(), d.Name()) < version1Codes }

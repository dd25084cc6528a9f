package stacked

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/winnow/winnow/internal/secret"
)

// Limits on tables and streams.
const (
	// MaxEntrySize is the most bytes in a key and its value together.
	MaxEntrySize = 1 << 16
	// MaxBytes is the most memory that the cells of a table or stream may take.
	MaxBytes = 1<<31 - 1<<20

	defaultFailureBits = 40
	maxFailureBits     = 128
	// Stopping sets get nearly all of the failure probability. Each other source
	// gets 2^-spareBits of it.
	spareBits   = 8
	layoutShare = 0.02
)

// Hashing is the way that a table picks a key's cells and checks a cell.
type Hashing int

const (
	// Keyed hashing uses a pseudorandom function of the seed, so whoever picks
	// the keys without the seed cannot raise the chance of failure.
	Keyed Hashing = iota
	// LowRandomness is the construction of Section 7 of Fleischhacker, Larsen,
	// Obremski and Simkin: [PaperLayout], polynomial hashing from package kwise,
	// and the check a^x mod q. Its bound holds for keys that are fixed before the
	// seed, or [Params.Coefficients], is drawn. Its tables are far larger and slower, and a key and its
	// value can have 128 bytes at most.
	LowRandomness
	// Avoiding is the stopping-set-avoiding hash of Yugawa and Wadayama, with a
	// keyed bijection. No two keys share all their cells, which lowers the error
	// floor of a classic table. It needs a Layout of 2 to 64 rows, and takes only
	// keys that, as big-endian numbers, are below the product of the widths.
	Avoiding
)

// String returns the constant's name.
func (h Hashing) String() string {
	if h < Keyed || h > Avoiding {
		return fmt.Sprintf("Hashing(%d)", int(h))
	}
	return [...]string{"Keyed", "LowRandomness", "Avoiding"}[h]
}

// Params describes a [Table]. Capacity and KeySize must be set.
type Params struct {
	// Capacity is the most entries to be listed at once, up to [MaxCapacity].
	// For reconciliation it is the size of the difference, not of the sets. The
	// table may hold any number in between.
	Capacity int
	// KeySize is the length of every key, at least 1 byte.
	KeySize int
	// ValueSize is the length of every value. Zero makes a set.
	ValueSize int
	// FailureBits is κ: within Capacity, listing fails with probability at most
	// 2^-κ. Zero means 40, and the most is 128.
	FailureBits int
	// Seed keys the hashing. Zero means a fresh one from crypto/rand.
	Seed [32]byte
	// Hashing is Keyed unless set.
	Hashing Hashing
	// Layout replaces the planner's. FailureBits then bounds only the chance of a
	// wrong entry, and [Table.FailureLog2] says what the layout achieves.
	Layout Layout
	// Coefficients, from [Params.DrawCoefficients], takes the place of Seed under
	// LowRandomness. The bound then rests on them alone, and not on SHAKE256, which
	// expands a seed. They are as secret as a seed, and are stored in the table.
	Coefficients []byte
}

// checkScalars checks all but the layout, and fills in the default FailureBits.
func (c *Params) checkScalars() error {
	c.FailureBits = cmp.Or(c.FailureBits, defaultFailureBits)
	switch {
	case c.FailureBits < 0 || c.FailureBits > maxFailureBits:
		return fmt.Errorf("%w: FailureBits is %d, outside 1 to %d", ErrParams, c.FailureBits, maxFailureBits)
	case c.KeySize < 1 || c.KeySize > MaxEntrySize:
		return fmt.Errorf("%w: KeySize is %d, outside 1 to %d", ErrParams, c.KeySize, MaxEntrySize)
	case c.ValueSize < 0 || c.ValueSize > MaxEntrySize-c.KeySize:
		return fmt.Errorf("%w: ValueSize is %d, outside 0 to %d", ErrParams, c.ValueSize, MaxEntrySize-c.KeySize)
	case c.Hashing < Keyed || c.Hashing > Avoiding:
		return fmt.Errorf("%w: there is no %v", ErrParams, c.Hashing)
	case c.Hashing == LowRandomness && c.KeySize+c.ValueSize > maxPowerEntry:
		return fmt.Errorf("%w: LowRandomness takes %d bytes of key and value, not %d", ErrParams, maxPowerEntry, c.KeySize+c.ValueSize)
	case len(c.Coefficients) > 0 && (c.Hashing != LowRandomness || c.Seed != [32]byte{}):
		return fmt.Errorf("%w: Coefficients need the Hashing LowRandomness, and no Seed", ErrParams)
	}
	return checkTarget(c.Capacity, float64(c.FailureBits))
}

// resolve checks c, and gives it a layout that it owns. It leaves the seed alone.
func (c *Params) resolve() (err error) {
	if err := c.checkScalars(); err != nil {
		return err
	}
	given := c.Layout
	switch {
	case c.Hashing == LowRandomness:
		c.Layout, err = PaperLayout(c.Capacity, c.paperBits())
		if len(given) > 0 && !slices.Equal(given, c.Layout) {
			return fmt.Errorf("%w: LowRandomness is proven only for the paper's layout; leave Layout nil", ErrParams)
		}
	case c.Hashing == Avoiding && (len(given) < 2 || len(given) > maxAvoidingRows):
		return fmt.Errorf("%w: Avoiding needs a Layout of 2 to %d rows, not %d", ErrParams, maxAvoidingRows, len(given))
	case len(given) == 0:
		c.Layout, err = NewLayout(c.Capacity, float64(c.FailureBits)+layoutShare)
	default:
		c.Layout, err = slices.Clone(given), given.check()
	}
	if err != nil {
		return err
	}
	if s := c.shape(); c.Layout.Cells() > s.maxCells() {
		return fmt.Errorf("%w: %d cells of %d bytes exceed the limit of %d bytes", ErrParams, c.Layout.Cells(), s.size, MaxBytes)
	}
	return nil
}

func (c *Params) shape() shape {
	if c.Hashing == LowRandomness {
		return powerShape(c)
	}
	return keyedShape(c.KeySize, c.ValueSize, c.budget())
}

// mismatch names the first way in which two sets of parameters differ.
func (c Params) mismatch(other Params) error {
	if !slices.Equal(c.Layout, other.Layout) {
		return fmt.Errorf("%w: the layouts differ: %d cells in %d rows, and %d in %d",
			ErrMismatch, c.Layout.Cells(), len(c.Layout), other.Layout.Cells(), len(other.Layout))
	}
	for _, f := range []struct {
		name         string
		ours, theirs int
	}{
		{"KeySize", c.KeySize, other.KeySize},
		{"ValueSize", c.ValueSize, other.ValueSize},
		{"Capacity", c.Capacity, other.Capacity},
		{"FailureBits", c.FailureBits, other.FailureBits},
		{"Hashing", int(c.Hashing), int(other.Hashing)},
	} {
		if f.ours != f.theirs {
			return fmt.Errorf("%w: %s is %d on one side and %d on the other", ErrMismatch, f.name, f.ours, f.theirs)
		}
	}
	if !bytes.Equal(c.Coefficients, other.Coefficients) {
		return fmt.Errorf("%w: the coefficients differ; make one side from the other's Params", ErrMismatch)
	}
	if c.Seed != other.Seed {
		return fmt.Errorf("%w: the seeds differ; make one side from the other's Params", ErrMismatch)
	}
	return nil
}

// takeSeed moves a seed out of parameters that a table or stream will keep.
func takeSeed(seed *[32]byte) secret.Box[[32]byte] {
	defer clear(seed[:])
	return secret.Hide(*seed)
}

func drawIfZero(seed *[32]byte) {
	if *seed == [32]byte{} {
		_, _ = rand.Read(seed[:]) // it never fails
	}
}

package stacked

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestLimitsNameWhatIsExceeded(t *testing.T) {
	type limited interface{ Within(Limits) error }
	for _, c := range []struct {
		params        limited
		field         string
		short, enough Limits
	}{
		{Params{Capacity: 9, KeySize: 8, Layout: slices.Repeat(Layout{1}, MaxRows)}, "Rows", Limits{}, Limits{Rows: MaxRows}},
		{Params{Capacity: 9, KeySize: 8, Layout: Layout{9, 9, 9}}, "Rows", Limits{Rows: 2}, Limits{Rows: 3}},
		{Params{Capacity: 9, KeySize: 8, Layout: Layout{1 << 22}}, "Bytes", Limits{}, Limits{Bytes: 24 << 22}},
		{Params{Capacity: 9, KeySize: 8, ValueSize: 1017}, "EntrySize", Limits{}, Limits{EntrySize: 1025}},
		{Params{Capacity: 2, KeySize: 8, Hashing: LowRandomness}, "Hashing", Limits{Hashing: Avoiding}, Limits{Hashing: LowRandomness}},
		{StreamParams{KeySize: 8, Length: 1 << 24}, "Bytes", Limits{}, Limits{Bytes: 1 << 30}},
		{StreamParams{KeySize: 8, Length: 4}, "Bytes", Limits{Bytes: 7*24 - 1}, Limits{Bytes: 7 * 24}},
		{StreamParams{KeySize: 1025}, "EntrySize", Limits{}, Limits{EntrySize: 1025}},
	} {
		if err := c.params.Within(c.short); !errors.Is(err, ErrParams) || !strings.Contains(err.Error(), "Limits."+c.field) {
			t.Errorf("%s within %+v: %v", c.field, c.short, err)
		}
		if err := c.params.Within(c.enough); err != nil {
			t.Errorf("%s within %+v: %v", c.field, c.enough, err)
		}
	}
}

func TestZeroLimitsAdmitThePlanner(t *testing.T) {
	for _, capacity := range []int{1, 2, 3, 16, 300, 100_000} {
		if err := (Params{Capacity: capacity, KeySize: 64, FailureBits: 128}).Within(Limits{}); err != nil {
			t.Errorf("capacity %d: %v", capacity, err)
		}
	}
}

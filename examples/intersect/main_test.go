//go:build !(386 || arm || mips || mipsle)

package main

import (
	"slices"
	"testing"
)

func TestAgainstTheIntersectionInTheClear(t *testing.T) {
	if testing.Short() {
		t.Skip("runs at full, secure parameters")
	}
	const universe = 20_000
	sets := randomSets(3, universe)
	want := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(sets[0]))), func(item int) bool {
		return !slices.Contains(sets[1], item) || !slices.Contains(sets[2], item)
	})
	got, cost, err := intersect(t.Context(), sets, universe)
	if err != nil || !slices.Equal(got, want) || len(want) < 10 {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
	if cost.share > 1000 || cost.digest > cost.switching/4 {
		t.Errorf("it costs %+v", cost)
	}
}

package stacked

import (
	"math"
	"testing"
)

// failures lists the keys 0..Capacity-1 under many seeds. It returns how often
// that failed, and how often the table's bound allows.
func failures(params Params, trials int) (measured, bound float64) {
	params = must(NewTable(params)).Params()
	key := make([]byte, params.KeySize)
	for trial := range trials {
		params.Seed = seedOf(trial)
		table := must(NewTable(params))
		for n := range params.Capacity {
			check(table.Insert(putNumber(key, n), nil))
		}
		if entries, err := table.ListEntries(); err != nil || len(entries) != params.Capacity {
			measured++
		}
	}
	return measured, float64(trials) * math.Exp2(must(NewTable(params)).FailureLog2())
}

func TestFailureRateIsUnderTheBoundAndNearIt(t *testing.T) {
	trials := 12_000
	if testing.Short() {
		trials = 1000
	}
	// The bound is tight where pairs dominate. The planner also spends on large
	// stopping sets, which overlap, so that one failure counts many times.
	for name, c := range map[string]struct {
		params Params
		near   float64
	}{
		"planned": {Params{Capacity: 50, KeySize: 4, Layout: must(NewLayout(50, 5))}, 0.2},
		"classic": {Params{Capacity: 20, KeySize: 4, Layout: Layout{20, 20, 20}}, 0.9},
	} {
		measured, bound := failures(c.params, trials)
		t.Logf("%s: %v failures in %d, and the bound is %.1f", name, measured, trials, bound)
		if least := c.near * bound; measured > bound+3*math.Sqrt(bound) || measured < least-3*math.Sqrt(least) {
			t.Errorf("%s: %v failures against a bound of %.1f", name, measured, bound)
		}
	}
}

func TestAvoidingHashLowersTheFloor(t *testing.T) {
	trials := 3000
	if testing.Short() {
		trials = 800
	}
	params := Params{Capacity: 20, KeySize: 2, Layout: Layout{18, 18, 18}}
	plain, _ := failures(params, trials)
	params.Hashing = Avoiding
	if avoiding, bound := failures(params, trials); avoiding > plain/3 || avoiding > bound+3*math.Sqrt(bound) {
		t.Errorf("%v failures against %v without it, and a bound of %.1f", avoiding, plain, bound)
	}
}

func TestAvoidingHashIsOneToOne(t *testing.T) {
	const keys = 5 * 4 * 3 * 7 * 2
	table := must(NewTable(Params{Capacity: 2, KeySize: 3, Hashing: Avoiding, Layout: Layout{5, 4, 3, 7, 2}, Seed: seedOf(1)}))
	seen := map[[5]uint32]bool{}
	for n := range keys {
		check(table.Insert(number(n, 3), nil))
		seen[[5]uint32(table.coder.at)] = true
	}
	if err := table.Insert(number(keys, 3), nil); len(seen) != keys || err == nil {
		t.Errorf("%d keys have %d sets of cells, and one more gives %v", keys, len(seen), err)
	}
}

// Keys found to collide under one seed are ordinary keys under another.
func TestCollisionsDoNotOutliveTheirSeed(t *testing.T) {
	params := Params{Capacity: 2, KeySize: 4, Layout: Layout{40, 40, 40}, Seed: seedOf(0)}
	probe, seen := must(NewTable(params)), map[[3]uint32]int{}
	var pair []int
	for n := 0; pair == nil; n++ {
		check(probe.Insert(number(n, 4), nil))
		if earlier, ok := seen[[3]uint32(probe.coder.at)]; ok {
			pair = []int{earlier, n}
		}
		seen[[3]uint32(probe.coder.at)] = n
	}
	for seed := range 50 {
		params.Seed = seedOf(seed)
		table := must(NewTable(params))
		for _, n := range pair {
			check(table.Insert(number(n, 4), nil))
		}
		if _, err := table.ListEntries(); (err != nil) != (seed == 0) {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

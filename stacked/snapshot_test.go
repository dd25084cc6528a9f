package stacked

import (
	"bytes"
	"runtime"
	"sync"
	"testing"
	"weak"

	"pgregory.net/rapid"
)

func TestSnapshotsEqualClones(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const cells = 300
		live := must(NewStream(StreamParams{
			KeySize: 9, Seed: seedOf(1),
			Length: rapid.SampledFrom([]int{0, cells}).Draw(t, "length"), Compact: rapid.Bool().Draw(t, "compact"),
		}))
		var snapshots, clones []*Stream
		var want [][]byte
		for _, step := range rapid.SliceOfN(rapid.IntRange(-4, 4), 5, 25).Draw(t, "steps") {
			for n := range 40 * max(step, -step) {
				check(live.update(number(n, 9), step/max(step, -step)))
			}
			if step%2 == 0 {
				snapshots, clones = append(snapshots, live.Snapshot()), append(clones, live.Clone())
				want = append(want, prefix(live.Clone(), cells))
			} else if len(snapshots) > 0 {
				prefix(rapid.SampledFrom(snapshots).Draw(t, "snapshot"), rapid.IntRange(0, cells).Draw(t, "cells"))
			}
		}
		check(live.UnmarshalBinary(must(must(NewStream(live.Params())).MarshalBinary())))
		for i, s := range snapshots {
			var stored Stream
			check(stored.UnmarshalBinary(must(s.Snapshot().MarshalBinary())))
			thawed := s.Clone()
			check(thawed.Insert(number(1, 9)))
			check(thawed.Delete(number(1, 9)))
			for way, s := range []*Stream{s.Snapshot(), s, &stored, thawed, clones[i]} {
				if !bytes.Equal(prefix(s, cells), want[i]) {
					t.Fatalf("snapshot %d, way %d: the cells differ", i, way)
				}
			}
		}
	})
}

func TestPeersAreServedWhileTheSetChanges(t *testing.T) {
	live, _ := streamPair(StreamParams{KeySize: 200, Seed: seedOf(1), Compact: true}, 0, 100)
	first := live.Snapshot()
	var peers sync.WaitGroup
	for peer := range 8 {
		remote, local := live.Snapshot(), first.Snapshot()
		peers.Go(func() {
			if entries, _, err := reconcile(remote, local); err != nil || len(entries) != 60*peer {
				t.Errorf("peer %d: %d keys, %v", peer, len(entries), err)
			}
		})
		for n := range 60 {
			check(live.Insert(number(1000+60*peer+n, 200)))
			must(live.AppendCell(nil, n))
		}
		live.Clone()
	}
	peers.Wait()
}

func TestChangesAreKeptOnlyForSnapshotsInUse(t *testing.T) {
	live := must(NewStream(StreamParams{KeySize: 4, Length: 1}))
	snapshot := live.Snapshot()
	oldest := weak.Make(snapshot.set.since)
	for n := range 1000 {
		check(live.Insert(number(n, 4)))
	}
	if runtime.GC(); oldest.Value() == nil {
		t.Error("the changes are gone while a snapshot needs them")
	}
	runtime.KeepAlive(snapshot)
	if runtime.GC(); oldest.Value() != nil {
		t.Error("the changes outlive the snapshot")
	}
	runtime.KeepAlive(live)
}

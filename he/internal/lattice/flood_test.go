package lattice

import (
	"math"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

func newRoomyRig() *rig {
	return newRigOf(bgv.ParametersLiteral{LogN: 10, LogQ: []int{50, 50, 50}, PlaintextModulus: 786433}, EntryPerSlot)
}

func (r *rig) scheduled(s *he.Sketch) *he.Sketch {
	s.Layout = must(r.Schedule(s, nil)).Layout
	return s
}

// finalNoise is what the key's owner can measure in a digest.
func (r *rig) finalNoise(s *he.Sketch, final []byte) (noise []float64) {
	owner := *r
	if owner.Engine, _ = r.serving(s, nil); owner.Engine != r.Engine {
		owner.secret = r.secret.private()
	}
	l := must(owner.layoutOf(s))
	all := owner.noise(must(owner.decodeFinal(l, final)))
	for _, at := range l.sent() {
		noise = append(noise, all[at])
	}
	return noise
}

// The owner of the key knows its ciphertexts, its keys and the seed. So it makes the
// digest of each table itself, and sees whose noise is nearer to what it got.
func TestOnlyAnOrdinaryDigestShowsTheOtherPayloads(t *testing.T) {
	trials := 60
	if testing.Short() {
		trials = 20
	}
	r := newRoomyRig()
	x := make([]uint64, r.Slots)
	x[5] = 1
	blocks, tables := r.encrypt(x), [2]storedTable{{r.line(r.Slots, r.plain.Q)}}
	tables[1] = storedTable{slices.Clone(tables[0][0])}
	tables[1][0][700] ^= 1 // one bit of a payload that is not in the answer
	for _, privacyBits := range []int{0, 40} {
		right := 0
		for trial := range trials {
			code := storedTable{r.line(r.Slots, r.plain.Q), r.line(r.Slots, r.plain.Q)}
			noiseOf := func(table storedTable) []float64 {
				part := he.Part{Dense: 2, Code: code, Words: 1, Weights: table}
				s := r.scheduled(&he.Sketch{Length: r.Slots, FailureBits: 44, PrivacyBits: privacyBits, Seed: [32]byte{1, byte(trial)}, Parts: []he.Part{part}})
				final := must(r.Finish(s, r.evaluate(s, blocks)))
				if sums := must(r.secret.Decrypt(s, final)); !slices.Equal(sums.Parts[0], r.inTheClear(part, x)) {
					t.Fatal("wrong sums")
				}
				return r.finalNoise(s, final)
			}
			got := noiseOf(tables[trial%2])
			distance := func(table storedTable) (squares float64) {
				for i, v := range noiseOf(table) {
					squares += (v - got[i]) * (v - got[i])
				}
				return squares
			}
			if distance(tables[trial%2]) < distance(tables[1-trial%2]) {
				right++
			}
		}
		t.Logf("%d bits of privacy: %d right guesses of %d", privacyBits, right, trials)
		if guessing := math.Abs(float64(2*right-trials)) < 4.4*math.Sqrt(float64(trials)); privacyBits == 0 && right < trials || privacyBits > 0 && !guessing {
			t.Errorf("%d bits of privacy: %d right guesses of %d", privacyBits, right, trials)
		}
	}
}

func TestAnyShardsCarryTheWholeFloodAndFreshMasks(t *testing.T) {
	r := newRoomyRig()
	x := make([]uint64, 4*r.Slots)
	s := r.randomSketch(len(x), nil, 64, 40, factored, 64)
	s.PrivacyBits, s.Seed = 40, [32]byte{1}
	blocks, roomy := r.encrypt(x), &rig{Engine: r.private, secret: r.secret.private()}
	m, whole := must(roomy.modelOf(r.scheduled(s))), r.evaluate(s, blocks)
	for name, partial := range map[string][]byte{"one piece": whole, "two": must(r.Merge(s, [][]byte{r.evaluate(s, blocks[:1]), r.evaluate(s, blocks[1:])}))} {
		if ratio := roomy.variance(must(roomy.decodePartial(m.layout, partial))) / m.tail.flood; math.Abs(ratio-1) > 0.15 {
			t.Errorf("%s: %.3f of the flood", name, ratio)
		}
	}
	masks := func(partial []byte) []uint64 { return must(roomy.decodePartial(m.layout, partial)).c1.at(0) }
	if first, second := masks(whole), masks(r.evaluate(s, blocks)); slices.ContainsFunc(first, func(v uint64) bool { return slices.Contains(second, v) }) {
		t.Error("two digests of one seed have masks in common")
	}
}

// The distance of a flood from its shift by one, which falls as the flood widens.
func TestFloodInformationIsABound(t *testing.T) {
	for _, width := range []int{200, 1000} {
		counts := []float64{1}
		for range 3 {
			next := make([]float64, len(counts)+width)
			for i, count := range counts {
				for k := range width {
					next[i+k] += count / float64(width)
				}
			}
			counts = next
		}
		var squares, before float64
		for _, p := range counts {
			squares, before = squares+math.Pow(math.Sqrt(p)-before, 2), math.Sqrt(p)
		}
		if information := 4 * squares * float64(width*width) / 4; information > floodInformation || information < 0.97*floodInformation {
			t.Errorf("width %d: the information is %.4f", width, information)
		}
	}
}

// withParties returns a rig whose secret is the sum of its parties', as no one has it.
func (r *rig) withParties(count int) (*rig, []*Party) {
	params, whole := r.Params, *r
	params.Parties = count
	whole.Engine = must(New(params))
	var parties []*Party
	var keys []byte
	add := func(sum, term polys) {
		for i, l := range whole.digest.basis() {
			l.Add(sum.at(i), sum.at(i), term.at(i))
		}
	}
	for index := range count {
		key, secret := whole.newSecret()
		parties = append(parties, secret.NewParty(index, [32]byte{1}, nil))
		keys = must(whole.AddKeyShare(keys, parties[index].KeyShare(Needs{RotationKeys: true}), KeysVersion))
		if index == 0 {
			whole.key, whole.secret = key, must(whole.NewSecret(slices.Clone(secret.user)))
			continue
		}
		r.params.RingQ().Add(whole.key.Value.Q, key.Value.Q, whole.key.Value.Q)
		add(whole.secret.digest, secret.digest)
	}
	whole.keys = must(whole.OpenKeys(keys, KeysVersion))
	return &whole, parties
}

func TestWorstErrorsHideInEachPartysFlood(t *testing.T) {
	r, parties := newRoomyRig().withParties(4)
	for _, m := range []method{diagonal, factored} {
		s, largest := r.worstSketch(m, 4, 4, wave), 0.0
		model, input := must(r.modelOf(s)), r.withError(wave, s.NoiseBudget)
		const seeds = 16
		for seed := range seeds {
			s.Seed = [32]byte{1, byte(seed)}
			noise := r.noise(must(r.decodePartial(model.layout, r.evaluate(s, copies(input, 4)))))[0]
			largest += noise * noise / seeds / model.tail.hidden
		}
		if t.Logf("%v: %.2f of the variance that hides", m, largest); largest > 1 || largest < 0.02 {
			t.Errorf("%v: %.3f of the variance that hides", m, largest)
		}
	}

	x := r.line(r.Slots, r.plain.Q)
	s := r.scheduled(r.randomSketch(len(x), nil, 128, 8, factored, 128))
	model, final := must(r.modelOf(s)), must(r.Finish(s, r.evaluate(s, r.encrypt(x))))
	share := must(parties[0].DecryptionShare(s, final))
	if !slices.Equal(share, must(parties[0].DecryptionShare(s, final))) {
		t.Error("a second share of one digest has another flood")
	}
	encrypted, flood := must(r.decodeFinal(model.layout, final)), newPolys(2, model.layout.total)
	clear(encrypted.c0.data)
	readRounded(wire.NewReader("share", share[len(he.KeyID{}):]), encrypted.basis, flood, r.shareBits())
	parties[0].phases(encrypted)
	for i, l := range encrypted.basis {
		l.Sub(flood.at(i), flood.at(i), encrypted.c0.at(i))
	}
	var variance float64
	_, noise := r.roundToPlaintext(encrypted.basis, flood)
	for _, v := range noise {
		variance += v * v / float64(len(noise))
	}
	if ratio := variance / model.tail.flood; math.Abs(ratio-1) > 0.25 {
		t.Errorf("a share has %.3f of its flood", ratio)
	}
}

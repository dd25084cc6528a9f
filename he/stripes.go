package he

// Stripes is another view of a part, for a scheme that packs slots. It says that
// the part's one row takes whole stripes of slots side by side, which the scheme
// can sum without a product for every cell.
//
// A ciphertext's slots are two halves, each cut into runs of Width/2. A stripe is
// a run of the first half and the same run of the second, and its Width lanes are
// those slots in order. Stripes are numbered through the whole vector.
type Stripes struct {
	// Width is a power of two, from 8 to the number of slots.
	Width int
	// Group is how many ciphertexts in a row share Width cells, one for each
	// lane. The next Group have the next cells.
	Group int
	// Shift, if set, moves each stripe's lanes by a number below Width, as
	// [Stripes.Shifted] says. Then one group has all the ciphertexts.
	Shift func(stripe int) int
	// Powers is 0 without a Shift, and then the part's weights are Weights. With
	// one, word w·Powers + j of the part is line w of Weights times
	// (stripe + 1)^(j + 1).
	Powers int
	// Weights has a line for each word. Nil means one word of ones.
	Weights Table
}

// Locate returns the stripe and lane of an entry, in ciphertexts of some slots.
func (s *Stripes) Locate(entry, slots int) (stripe, lane int) {
	run, half := s.Width/2, slots/2
	return entry/slots*(slots/s.Width) + entry%half/run, entry%slots/half*run + entry%run
}

// Entry is the inverse of Locate.
func (s *Stripes) Entry(stripe, lane, slots int) int {
	run, perBlock := s.Width/2, slots/s.Width
	return stripe/perBlock*slots + lane/run*(slots/2) + stripe%perBlock*run + lane%run
}

// Shifted returns the cell that a shift gives a lane. Its top bit swaps the two
// runs, and the rest rotates each.
func (s *Stripes) Shifted(lane, shift int) int {
	run := s.Width / 2
	return (lane^shift)&run | (lane+shift)&(run-1)
}

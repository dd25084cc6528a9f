package lattice

import "testing"

// Under the bucketed code, each batch has its own number of rotations to hold.
func TestAnArenaKeepsNoOutgrownBuffers(t *testing.T) {
	const n, most = 4096, 400
	var a arena
	for count := most / 2; count <= most; count++ {
		release := a.mark()
		a.polys(count, n)
		release()
	}
	held := 0
	for _, buffer := range a.free {
		held += len(buffer)
	}
	if held > most*n*5/4 {
		t.Errorf("it holds %d words, for at most %d at a time", held, most*n)
	}
}

package he

// A Party holds one part of a secret key that no one holds whole, or speaks for a
// device that holds a key. It is safe for concurrent use.
type Party interface {
	Scheme
	// KeyID names the whole key.
	KeyID() KeyID
	// Index is the party's number among the key's, from 0.
	Index() int
	// DecryptionShare returns what a [Receiver] needs from this party to open final
	// sums of s, which may be untrusted.
	DecryptionShare(s *Sketch, final []byte) ([]byte, error)
}

// A Receiver opens sums from the decryption shares of a key's parties. It holds no
// secret, and is safe for concurrent use.
type Receiver interface {
	Scheme
	// KeyID names the whole key.
	KeyID() KeyID
	// Quorum returns how many parties' shares it takes, and how many parties there are.
	Quorum() (needed, parties int)
	// Combine opens final sums of s. shares has an element for each party, which may
	// be untrusted, and is nil where the party gave none. A quorum gave one.
	Combine(s *Sketch, final []byte, shares [][]byte) (*Sums, error)
}

package he

// Exponents are the sums of a scheme such as exponential ElGamal, which
// decrypts a sum m only as far as the group element m·G. The sketch has one
// part, its weights are plain integers, and element cell × Words + word is that
// sum. It is not safe for concurrent use.
type Exponents interface {
	// Grow appends count elements that are zero.
	Grow(count int)
	// IsZero reports whether element i is zero.
	IsZero(i int) bool
	// Add adds element src to element dst.
	Add(dst, src int)
	// Sub subtracts element src from element dst.
	Sub(dst, src int)
	// Log returns the x ≤ limit for which element i is x·factor·G.
	Log(i int, factor, limit uint64) (x uint64, ok bool)
	// Ratio returns the x ≤ limit for which element i is x times element j.
	// It may be much slower than Log.
	Ratio(i, j int, limit uint64) (x uint64, ok bool)
	// IsMultiple reports whether element i is x times element j.
	IsMultiple(i, j int, x uint64) bool
}

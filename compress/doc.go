// Package compress shrinks a sparse vector of ciphertexts to a digest.
//
// A server holds n encrypted entries, at most t of them non-zero, and cannot
// tell which. [NewPlan] fixes the sizes, [Compress] makes a [Digest] whose size
// depends on t and hardly on n, and [Plan.Decompress] gives the key's owner
// every non-zero entry. A [Stream] takes ciphertexts as they arrive, and [Merge]
// joins the digests of shards.
//
// # The promise
//
// For any vector fixed before the seed is drawn, with at most t non-zero
// entries, Decompress returns exactly them. With more, with spent noise or
// under a wrong key, it returns the exact answer or an error that names the
// cause. Both hold but for the probability that [Plan.FailureLog2] states.
//
// # Compatibility
//
// Programs written against a release keep working, and its plans and digests
// open, in every later one. A later release may choose a different plan for
// the same Params, and [Params.Decompress] takes the digests of either.
//
// The stacked code is Appendix A of Fleischhacker, Larsen, Obremski and Simkin,
// "Invertible Bloom Lookup Tables with Less Memory and Randomness".
package compress

// Package lattice evaluates sketches on BFV and BGV ciphertexts, given as plain
// residues. It knows no encryption library: [Params] describes one's conventions.
//
// An evaluation has five steps, and a file's name starts with its step.
//
//  1. Import. A ciphertext at any level is a point of the torus, with the
//     message in its high bits. It is rounded onto as few of our own 50-bit
//     primes as the sketch's noise needs, which keeps its noise budget.
//  2. Multiply. Each part of the sketch becomes a list of accumulators:
//     ciphertexts with the part's sums in a few evenly spaced coefficients.
//     Start at step2_diagonal.go, step2_powers.go, step2_buckets.go or
//     step2_records.go.
//  3. Switch rings. The wanted coefficients of an accumulator lie in one residue
//     class, which a key switch turns into a ciphertext of a small ring, under a
//     secret of its own.
//  4. Pack. A tree of automorphisms interleaves those, so that every coefficient
//     of the digest is a wanted one.
//  5. Share and round. Outputs get one mask, and private ones a flood. Partial sums
//     add, and a complete digest drops its low bits.
//
// evaluate.go runs the steps, and decrypt.go opens their result. The plan_ files
// choose a layout and bound its noise, and the key_ files make and read keys.
package lattice

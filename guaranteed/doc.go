// Package guaranteed has invertible Bloom lookup tables whose listing cannot
// fail: for a universe of n elements, every set of at most d is listed, with no
// hashing and no failure probability.
//
// [NewMatrix] gives the mapping from elements to cells with the fewest rows that
// the package knows.
//
// The constructions are those of "Invertible Bloom Lookup Tables with Listing
// Guarantees" by Mizrahi, Bar-Lev, Yaakobi and Rottenstreich, and the schemes
// those of "Coding for IBLTs with Listing Guarantees" by Bar-Lev, Mizrahi,
// Etzion, Rottenstreich and Yaakobi. Nothing here runs in constant time.
package guaranteed

// Package guaranteed has invertible Bloom lookup tables whose listing cannot
// fail: for a universe of n elements, every set of at most d is listed, with no
// hashing and no failure probability.
//
// [NewTable] gives the smallest table that the package knows for n, d and,
// optionally, the cells that each element touches. Give it CheckBits, or a table
// that holds more than d may list a wrong set with no error. [NewMatrix] gives
// just the mapping from elements to cells, for peeling cells of your own design.
// [LowerBound] says how far either could be from the best possible, and
// [SmallestStoppingSet] checks a matrix of your own.
//
// Stored matrices and tables say how they were built, so they open in every
// later release, even one that would choose differently.
//
// The constructions are those of "Invertible Bloom Lookup Tables with Listing
// Guarantees" by Mizrahi, Bar-Lev, Yaakobi and Rottenstreich, and the schemes
// those of "Coding for IBLTs with Listing Guarantees" by Bar-Lev, Mizrahi,
// Etzion, Rottenstreich and Yaakobi. Nothing here runs in constant time.
package guaranteed

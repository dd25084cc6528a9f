// Package stacked implements invertible Bloom lookup tables (IBLTs) with a stated
// probability of failure, and set reconciliation on top of them.
//
// A [Table] has a fixed size. Subtract one side's table from the other's, and
// [Table.ListEntries] gives the entries that differ, if there are at most its
// capacity. A [Stream] needs no capacity: one side sends cells until the other's
// [Decoder] has had enough. A [Layout] gives the widths of a table's rows, and
// bounds the chance that listing fails. [Limits] bounds what a peer's parameters
// can cost.
//
// Every guarantee is for keys that are chosen without knowledge of the seed.
// Encodings contain the seed. They carry a checksum, but are not authenticated,
// and a peer can claim any set it likes. Nothing here runs in constant time.
//
// The constructions come from Fleischhacker, Larsen, Obremski and Simkin,
// "Invertible Bloom Lookup Tables with Less Memory and Randomness", and the bound
// from Yugawa and Wadayama, "Finite Length Analysis on Listing Failure
// Probability of Invertible Bloom Lookup Tables". docs/reconciliation.md is the
// manual, and docs/format.md has the encodings, which will stay readable.
package stacked

// Package seal reads the parameters, secret keys and ciphertexts that Microsoft
// SEAL 4 saves, BFV and BGV, for package rns. They may be at any level, and
// uncompressed or compressed by zlib or zstd.
//
// Give [ReadParameters]' result to rns.NewScheme. The key's owner calls
// [NewClient], and the server gives rns.NewServer's result what [ReadCiphertext]
// returns. Entries are numbered as SEAL's BatchEncoder numbers slots.
//
// Each function reads one object and no byte after it, so objects may follow one
// another in a stream. All are safe on untrusted data: the parameters, and never
// a length in the data, say how much is allocated and inflated.
package seal

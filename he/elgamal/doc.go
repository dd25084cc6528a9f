// Package elgamal is exponential ElGamal, as a scheme for package compress.
//
// A secret key is a scalar s, and its public key is the point H = s·G. A
// ciphertext of m is the pair (r·G, m·G + r·H). Decryption yields m·G, and then
// searches for m, so it serves only small values: up to 2^32. A digest holds
// negative values under compress.Params.Signed.
//
// Pick a group with [NewScheme], and make a key with [GenerateKey]. [NewServer]
// and [NewClient] are what compress.Compress and compress.Decompress take. Keys
// and ciphertexts made elsewhere come in through the Parse methods of [Scheme].
//
// # Shared keys
//
// Where parties hold a key in parts, [SumKeys] or [ThresholdKey] gives the whole
// public key. [NewParty] and [NewReceiver] are then what compress.Params.Share and
// compress.Params.Open take. [NewDeviceParty] serves a key in a hardware module.
//
// # Timing
//
// Multiplications by the secret key, by a plaintext, by a factor and by
// encryption randomness use the constant-time routines of filippo.io/edwards25519
// and filippo.io/nistec.
//
// All that follows the multiplication by the secret key is variable-time. The
// search for a logarithm, and peeling, take a time and touch memory that depend
// on the plaintexts. The server's sums and the parsing of ciphertexts run on this
// module's own vector kernels, which are variable-time in public data only.
//
// # Torsion
//
// edwards25519 has eight times as many points as G generates. A ciphertext may
// have a component outside that subgroup. Decryption multiplies both points by
// eight before the secret key touches them, so such a component changes no
// result and reveals nothing of the key.
package elgamal

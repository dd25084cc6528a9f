package rns

// A Form says where a message m lies in a ciphertext's phase, c0 + c1·s, modulo
// the product Q of its primes. p is the plaintext modulus and e the error.
type Form int

// The forms.
const (
	// HighBits is Q·Scale·m/p + e, rounded: the usual BFV.
	HighBits Form = iota + 1
	// LowBits is Scale·m + p·e: the usual BGV.
	LowBits
	// OverP is Scale·m·p⁻¹ + e: lattigo's BFV and BGV.
	OverP
)

// A RootRule says which primitive root of unity ψ a library takes for a prime q.
// Position i of an NTT holds the value at ψ^(2·j + 1), where j is i with its bits
// reversed.
type RootRule int

// The rules.
const (
	// SmallestRoot is the smallest of the roots, as an integer below q.
	SmallestRoot RootRule = iota
	// LeastGenerator is g^((q − 1)/order), for the least g that generates the
	// units modulo q.
	LeastGenerator
)

// Conventions are the choices that a library makes for all its parameters.
type Conventions struct {
	// Form says where the message lies.
	Form Form
	// Generator orders the slots. Slot k of the first half is the plaintext's
	// value at ψ^(Generator^k), and slot k of the second half its value at the
	// inverse of that. It is 3 or 5 modulo 8.
	Generator int
	// RootRule gives the roots that Parameters leave out.
	RootRule RootRule
}

// Lattigo describes BFV and BGV in lattigo v5 and v6. A secret key is in
// [MontgomeryNTT] form, and a ciphertext's metadata give its NTT flag and scale.
func Lattigo() Conventions { return Conventions{OverP, 5, LeastGenerator} }

// SEALBFV describes BFV in Microsoft SEAL 4. A secret key is in [NTT] form, and a
// ciphertext is usually not. The last of several primes is a special one.
func SEALBFV() Conventions { return Conventions{HighBits, 3, SmallestRoot} }

// SEALBGV describes BGV in Microsoft SEAL 4, as SEALBFV does. A ciphertext's Scale
// is its correction factor, and from SEAL 4.1 on it is in NTT form.
func SEALBGV() Conventions { return Conventions{LowBits, 3, SmallestRoot} }

// OpenFHEBFV describes OpenFHE's BFVrns with packed encoding. Secret keys and
// ciphertexts are in [NTT] form.
func OpenFHEBFV() Conventions { return Conventions{HighBits, 5, SmallestRoot} }

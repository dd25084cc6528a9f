//go:build !amd64 || purego

package kernel

// Without assembly, each of these leaves all of the work to its caller.

func (*Modulus) addVector(_, _, _ []uint64) int                              { return 0 }
func (*Modulus) subVector(_, _, _ []uint64) int                              { return 0 }
func (*Modulus) halfDifferenceVector(_, _, _ []uint64) int                   { return 0 }
func (*Modulus) mulVecVector(_, _, _ []uint64) int                           { return 0 }
func (*Modulus) mulScalarVector(_, _ []uint64, _ uint64) int                 { return 0 }
func (*Modulus) liftNearVector(_, _ []uint64, _, _ uint64) int               { return 0 }
func (*Modulus) mulLiftedVector(_, _ []uint64, _, _, _ uint64, _ bool) int   { return 0 }
func (*Modulus) digitVector(_, _ []uint64, _ uint64, _ int, _, _ uint64) int { return 0 }
func (*Modulus) dotVector(*Dot) bool                                         { return false }
func (*Modulus) combineVector(*Combine) int                                  { return 0 }
func (*Permutation) applyVector(_, _ []uint64) bool                          { return false }

func newVectorNTT(*Modulus, []uint64) transformer { return nil }

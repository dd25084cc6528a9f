//go:build !linux

package lattice

func adviseHugePages([]uint64) {}

//go:build !amd64 || purego

package cellsum

func scatter(table, v []uint64, cells []uint32) { scatterGeneric(table, v, cells) }

//go:build amd64 && !purego

package cellsum

import "golang.org/x/sys/cpu"

// scatterAVX2 needs four lanes or more. It stops at a cell outside the table,
// and returns how many cells it left.
//
//go:noescape
func scatterAVX2(table, v []uint64, cells []uint32) (left int)

func scatter(table, v []uint64, cells []uint32) {
	if cpu.X86.HasAVX2 && len(v) >= 4 {
		cells = cells[len(cells)-scatterAVX2(table, v, cells):]
	}
	scatterGeneric(table, v, cells)
}

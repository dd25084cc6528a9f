package lattice

import (
	"os"
	"syscall"
	"unsafe"
)

// adviseHugePages spares a large buffer most of its page faults and TLB misses.
func adviseHugePages(buffer []uint64) {
	const worthIt = 4 << 20
	if 8*len(buffer) < worthIt {
		return
	}
	start, page := unsafe.Pointer(&buffer[0]), os.Getpagesize()
	bytes := unsafe.Slice((*byte)(start), 8*len(buffer))[-uintptr(start)%uintptr(page):]
	_ = syscall.Madvise(bytes[:len(bytes)/page*page], syscall.MADV_HUGEPAGE) // only a hint
}

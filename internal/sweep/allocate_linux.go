package sweep

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// allocate asks for huge pages behind a large slice. Faulting small ones in
// takes as long as dozens of steps.
func allocate(count int) []float64 {
	const hugePage = 2 << 20
	values := make([]float64, count)
	if 8*count >= 2*hugePage {
		// The advice is only a hint, so a refusal does no harm.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), 8*count), unix.MADV_HUGEPAGE)
	}
	return values
}

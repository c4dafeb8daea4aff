package work

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Large makes a slice that will be read at random, and asks for huge pages behind it.
// With small ones, most reads of a large hash table would also miss the TLB.
func Large[T any](count int) []T {
	const hugePage = 2 << 20
	values := make([]T, count)
	if bytes := count * int(unsafe.Sizeof(*new(T))); bytes >= 2*hugePage {
		// An allocation of this size begins on a page. The advice is only a hint, so a refusal does no harm.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), bytes), unix.MADV_HUGEPAGE)
	}
	return values
}

package cli

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpaceLeft returns the bytes that "ulimit -v" still allows, beyond what the runtime has reserved.
func addressSpaceLeft() (bytes int64, limited bool) {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit); err != nil || limit.Cur > math.MaxInt64 {
		return 0, false
	}
	var pages int64
	if status, err := os.ReadFile("/proc/self/statm"); err == nil {
		fmt.Sscan(string(status), &pages)
	}
	return int64(limit.Cur) - pages*int64(os.Getpagesize()), true
}

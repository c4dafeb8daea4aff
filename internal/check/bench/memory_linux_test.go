package bench

import (
	"os"
	"syscall"
)

// peakMemory is never below that of the benchmark itself, which Linux counts from before the exec.
func peakMemory(ended *os.ProcessState) float64 {
	return 1024 * float64(ended.SysUsage().(*syscall.Rusage).Maxrss)
}

//go:build !linux

package bench

import "os"

func peakMemory(*os.ProcessState) float64 { return 0 }

package bench

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/consec/consec/internal/app/cli"
)

// asCommand is set in the environment of a copy of the test binary that is to be consec.
const asCommand = "CONSEC_BENCH_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		code := cli.Main()
		// The peak that a parent is told includes its own, so the process reads it itself. Only Linux has this file.
		if status, err := os.ReadFile("/proc/self/status"); err == nil && code == 0 {
			os.Stderr.Write(status)
		}
		os.Exit(code)
	}
	m.Run()
}

// A job does some work once, and returns its peak memory in bytes, or 0 if that is not known.
type job func(t testing.TB) (peak float64)

// command runs consec. Spaces separate its arguments, except between single quotes.
func command(line string) job {
	var args []string
	for i, part := range strings.Split(line, "'") {
		if i%2 == 1 {
			args = append(args, part)
		} else {
			args = append(args, strings.Fields(part)...)
		}
	}
	return func(t testing.TB) float64 {
		self, err := os.Executable()
		if err != nil {
			t.Fatal(err)
		}
		var complaint bytes.Buffer
		process := exec.CommandContext(t.Context(), self, append(args, "--format", "csv")...)
		process.Env, process.Stderr = append(os.Environ(), asCommand+"=1"), &complaint
		if err := process.Run(); err != nil {
			t.Fatalf("%s: %v: %s", line, err, &complaint)
		}
		var peak float64
		if _, status, found := strings.Cut(complaint.String(), "VmHWM:"); found {
			if _, err := fmt.Sscan(status, &peak); err != nil {
				t.Fatal(err)
			}
		}
		return 1024 * peak
	}
}

// race reports the best time of ours, and how many times longer the best of theirs is, if that is not nil.
func race(b *testing.B, name string, ours, theirs job) {
	b.Run(name, func(b *testing.B) {
		ourBest, theirBest, peak := time.Hour, time.Hour, 0.0
		for b.Loop() {
			began := time.Now()
			peak = max(peak, ours(b))
			ourBest = min(ourBest, time.Since(began))
			if theirs != nil {
				began = time.Now()
				theirs(b)
				theirBest = min(theirBest, time.Since(began))
			}
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(ourBest.Seconds(), "s")
		b.ReportMetric(peak/(1<<20), "MiB")
		if theirs != nil {
			b.ReportMetric(float64(theirBest)/float64(ourBest), "times")
		}
	})
}

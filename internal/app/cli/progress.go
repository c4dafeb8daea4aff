package cli

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/consec/consec"
)

// showProgress keeps a line up to date on a terminal, once work has taken a second. Finish or Ctrl-C wipes it.
func (s *session) showProgress(ctx context.Context) (_ context.Context, finish func()) {
	if terminalWidth(s.stderr) == 0 {
		return ctx, func() {}
	}
	var percent atomic.Int32
	var painter sync.WaitGroup
	began := time.Now()
	painting, stop := context.WithCancel(ctx)
	painter.Go(func() {
		line := ""
		for wait := time.Second; ; wait = time.Second / 5 {
			select {
			case <-painting.Done():
				if line != "" {
					fmt.Fprintf(s.stderr, "\r%*s\r", len(line)+4, "")
				}
				return
			case <-time.After(wait):
			}
			line = fmt.Sprintf("working for %v, this pass %2d%% done; Ctrl-C stops it", time.Since(began).Round(time.Second), percent.Load())
			fmt.Fprintf(s.stderr, "\r%s  ", line)
		}
	})
	return consec.WithProgress(ctx, func(done float64) { percent.Store(int32(100 * done)) }), func() {
		stop()
		painter.Wait()
	}
}

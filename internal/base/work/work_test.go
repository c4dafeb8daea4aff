package work

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
)

func TestCrewRunsEachJobOnce(t *testing.T) {
	crew := NewCrew(4)
	defer crew.Close()
	runs := make([]int, 7)
	for round := 1; round <= 2000; round++ {
		crew.Run(len(runs), func(_, i int) { runs[i]++ })
		for i, count := range runs {
			if count != round {
				t.Fatalf("job %d has run %d times after round %d", i, count, round)
			}
		}
	}
}

func TestEachReportsTheFirstFailure(t *testing.T) {
	for range 200 {
		err := Each(t.Context(), 50, 0, func(_ context.Context, i int) error {
			if i >= 20 {
				return fmt.Errorf("job %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "job 20" {
			t.Fatalf("got %v", err)
		}
	}
}

func TestEachKeepsToTheMemoryLimit(t *testing.T) {
	var running atomic.Int32
	err := Each(WithMaxMemory(t.Context(), 1000), 10_000, 600, func(context.Context, int) error {
		defer running.Add(-1)
		if running.Add(1) > 1 {
			return errors.New("two jobs ran at once")
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

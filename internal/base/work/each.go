package work

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"sync"
	"sync/atomic"
)

// Each calls job for i = 0..count-1 on the context's threads, and reports
// progress. No more jobs run at once than fit the memory limit at bytesEach.
// The context that a job gets keeps it on one thread if others run beside it.
// The error is that of the first job in order that failed.
func Each(ctx context.Context, count int, bytesEach float64, job func(ctx context.Context, i int) error) error {
	if count == 1 {
		return job(ctx, 0)
	}
	workers := max(1, min(Threads(ctx), count, int(min(1e6, MaxMemory(ctx)/(bytesEach+1)))))
	inner := with(ctx, func(s *settings) {
		if s.progress = nil; workers > 1 {
			s.threads = 1
		}
	})
	var (
		next     atomic.Int64
		mutex    sync.Mutex
		failure  error
		failedAt = count
	)
	run := func(reporter context.Context) {
		for i := int(next.Add(1) - 1); i < count; i = int(next.Add(1) - 1) {
			err := Progress(reporter, i, count)
			if err == nil {
				err = job(inner, i)
			}
			if err != nil {
				next.Store(int64(count))
				mutex.Lock()
				if i < failedAt {
					failure, failedAt = err, i
				}
				mutex.Unlock()
			}
		}
	}
	var group sync.WaitGroup
	for range workers - 1 {
		group.Go(func() { run(inner) })
	}
	run(ctx)
	group.Wait()
	return failure
}

// Random returns the generator of one numbered batch of a simulation. Work
// that is cut into fixed batches gives the same result on any number of threads.
func Random(seed uint64, batch int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(batch))
	return rand.New(rand.NewChaCha8(key))
}

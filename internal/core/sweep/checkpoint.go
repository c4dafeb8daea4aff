package sweep

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/work"
)

// A replay hands the backward vectors to a forward pass in its own order,
// without keeping them all. It keeps a few checkpoints, and sweeps again
// between two of them, on as many levels as the memory calls for.
type replay[V any] struct {
	fresh func() V
	// back fills dst with the vector before step from, given src after step to-1.
	back func(dst, src V, from, to int) error
	// visit gets the vector after each step, first step first.
	visit func(step int, after V) error

	fan    int
	levels [][]V
}

func (r *replay[V]) run(ctx context.Context, steps int, vectorBytes float64, end func() (V, error)) error {
	const (
		cacheBytes = 16 << 20
		scratch    = 5 // vectors beside the checkpoints
	)
	for levels := 1; ; levels++ {
		r.fan = max(2, int(math.Ceil(math.Pow(float64(steps), 1/float64(levels)))))
		bytes := float64(levels*(r.fan-1)+scratch) * vectorBytes
		err := work.CheckMemory(ctx, bytes, "the importance of this system's components")
		if err != nil && r.fan == 2 {
			return err
		}
		if err == nil && (bytes <= cacheBytes || levels >= 4 || r.fan == 2) {
			last, err := end()
			if err != nil {
				return err
			}
			return r.span(0, 0, steps, last)
		}
	}
}

func (r *replay[V]) span(level, from, to int, after V) error {
	if to-from == 1 {
		return r.visit(from, after)
	}
	length := (to - from + r.fan - 1) / r.fan
	pieces := (to - from + length - 1) / length
	if level == len(r.levels) {
		r.levels = append(r.levels, nil)
	}
	for len(r.levels[level]) < pieces-1 {
		r.levels[level] = append(r.levels[level], r.fresh())
	}
	ends := append(r.levels[level][:pieces-1:pieces-1], after)
	for piece := pieces - 1; piece > 0; piece-- {
		if err := r.back(ends[piece-1], ends[piece], from+piece*length, min(to, from+(piece+1)*length)); err != nil {
			return err
		}
	}
	for piece, end := range ends {
		if err := r.span(level+1, from+piece*length, min(to, from+(piece+1)*length), end); err != nil {
			return err
		}
	}
	return nil
}

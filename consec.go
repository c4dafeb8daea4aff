// Package consec holds what the other packages of this module share: the
// type of their results, their errors, and the settings of a computation.
//
// Every question takes a system, from package system, and a model of its
// components, from package model:
//
//	line, err := system.Parse("6-within-10-out-of-30:F")
//	r, err := reliability.Of(ctx, line, model.Identical(0.9))
//
// The questions are in the packages reliability, signature, lifetime,
// importance and estimate. All of them are safe for concurrent use, and stop
// soon after their context is cancelled.
package consec

import (
	"context"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
)

// InputError is bad input. Its message names the cause and the remedy.
// Find it with [errors.As] and a variable of type *InputError.
type InputError = errs.Input

// LimitError is valid work that was refused because it would pass the memory
// limit or a stated size. Find it with [errors.As] and a variable of type *LimitError.
type LimitError = errs.Limit

// ErrAccuracy is wrapped by the error of a numerical method that missed its
// tolerance. Such a method never returns a number instead.
var ErrAccuracy = numeric.ErrTolerance

// WithThreads returns a context in which a computation uses at most so many
// threads. The default is one for each core. Results do not depend on it.
func WithThreads(ctx context.Context, threads int) context.Context {
	return work.WithThreads(ctx, threads)
}

// WithMaxMemory returns a context in which work that needs more than so many
// bytes is refused with a [LimitError]. The default is 4 GiB.
func WithMaxMemory(ctx context.Context, bytes int64) context.Context {
	return work.WithMaxMemory(ctx, bytes)
}

// WithProgress returns a context in which long work calls report with the
// part of its current pass that is done, from 0 to 1. The calls may be frequent
// and may come from any goroutine.
func WithProgress(ctx context.Context, report func(done float64)) context.Context {
	return work.WithProgress(ctx, report)
}

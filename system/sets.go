package system

import (
	"context"

	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/structure"
)

// MinimalCuts lists the least sets of components whose failure stops the
// system: shortest first, then in order.
func (s System) MinimalCuts(ctx context.Context) ([][]int, error) {
	return s.sets(ctx, (*diagram.Diagram).MinimalCuts)
}

// MinimalPaths lists the least sets of components that keep the system
// working: shortest first, then in order.
func (s System) MinimalPaths(ctx context.Context) ([][]int, error) {
	return s.sets(ctx, (*diagram.Diagram).MinimalPaths)
}

func (s System) sets(ctx context.Context, list func(*diagram.Diagram, context.Context) ([][]int, error)) ([][]int, error) {
	inner, err := s.open()
	if err != nil {
		return nil, err
	}
	d, err := inner.Diagram(ctx, structure.AnyOrder)
	if err != nil {
		return nil, err
	}
	sets, err := list(d, ctx)
	for _, set := range sets {
		for i := range set {
			set[i]++
		}
	}
	return sets, err
}

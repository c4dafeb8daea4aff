package conditional

import (
	"context"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/engine"
)

func mixtureSolver(ctx context.Context, _ *engine.Evaluator, d *diagram.Diagram, m engine.Mixture) solver {
	ladder := mixtureLadder(ctx, d, m)
	return func(ctx context.Context, first int, wanted []int) ([]split[numeric.Wide], error) {
		return climb(ctx, ladder, first, wanted)
	}
}

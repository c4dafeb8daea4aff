package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/numeric"
)

// checkLaws warns if the estimate under the assumed laws and the one that assumes none cannot both be right.
// The second is worked out for the purpose, if it was not asked for and costs little.
func (f *stressFitter) checkLaws(ctx context.Context, fits []StressFit) []string {
	parametric, free := fits[0], fits[len(fits)-1]
	if parametric.Method == Nonparametric || !parametric.HasInterval {
		return nil
	}
	if free.Method != Nonparametric {
		const cheap = 10_000 // values in all samples
		if f.cells > quickCounts || len(slices.Concat(f.samples()...)) > cheap {
			return nil
		}
		f.bootstrap.resamples = min(f.bootstrap.resamples, DefaultResamples)
		var err error
		if free, err = f.fit(ctx, Nonparametric); err != nil {
			return nil
		}
	}
	if f.agree(parametric.Estimate, free.Estimate) {
		return nil
	}
	shown := fmt.Sprintf("estimate, %.3g,", free.Value)
	if free.HasInterval {
		shown = fmt.Sprintf("one, %.3g to %.3g,", free.Lower, free.Upper)
	}
	return []string{fmt.Sprintf("the interval under %s laws, %.3g to %.3g, and the nonparametric %s do not meet, "+
		"so the samples are probably not %[1]s", f.family, parametric.Lower, parametric.Upper, shown)}
}

// agree reports whether two intervals meet. Samples that do not overlap give the second estimate no
// interval. They then disagree if so many separate systems would hardly all work, or all fail, under the first.
func (f *stressFitter) agree(parametric, free Estimate) bool {
	if free.HasInterval {
		return parametric.Lower.Cmp(free.Upper) <= 0 && free.Lower.Cmp(parametric.Upper) <= 0
	}
	systems := len(f.data.Stress)
	for g, sample := range f.data.Strengths {
		systems = min(systems, len(sample)/f.sizes[g])
	}
	likely := func(each consec.Number) bool { return float64(systems)*each.Log() > math.Log(f.bootstrap.tail) }
	switch value := free.Value.Float64(); {
	case value > 1-1e-12:
		return likely(parametric.Upper)
	case value == 0:
		return likely(consec.Number(numeric.Wide(parametric.Lower).Complement()))
	}
	return true
}

package figure

import (
	"context"
	"math"

	"github.com/consec/consec/estimate"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

// Fitted is the laws that were fitted to the components of a system.
type Fitted struct {
	Label  string
	System system.System
	Fits   []estimate.Fit
}

// Fit is a probability plot of the data against the fitted laws of each system.
func Fit(ctx context.Context, records []estimate.Record, systems []Fitted) (plot.Figure, error) {
	data, err := observedSurvival(records)
	if err != nil {
		return plot.Figure{}, err
	}
	if len(data.Times) == 0 {
		return plot.Figure{}, errs.Inputf("these data give no point between 0%% and 100%% failed to draw; leave out --plot")
	}
	var panels []plot.Panel
	for _, of := range systems {
		panel := plot.ProbabilityPlot{Title: errs.Excerpt(of.Label), XLabel: timeLabel, Data: data}
		for _, fit := range of.Fits {
			fitted, err := fittedSurvival(ctx, of.System, fit, data)
			if err != nil {
				return plot.Figure{}, err
			}
			panel.Fits = append(panel.Fits, fitted)
		}
		panels = append(panels, panel)
	}
	return figureOf("", panels...)
}

// observedSurvival puts a failure in the middle of its step of Turnbull's
// estimate, and an inspection at the top, since all of its failures came before it.
func observedSurvival(records []estimate.Record) (plot.Survival, error) {
	exact := make(map[float64]bool)
	for _, r := range records {
		exact[r.To] = exact[r.To] || r.From == r.To
	}
	steps, err := estimate.Empirical(records)
	observed := plot.Survival{Name: "data"}
	for _, step := range steps {
		failed := step.After
		if exact[step.Time] {
			failed = (step.Before + step.After) / 2
		}
		if step.Time > 0 && failed < 1-1e-9 {
			observed.Times = append(observed.Times, numeric.From(step.Time))
			observed.Reliability = append(observed.Reliability, numeric.ChanceOfQ(numeric.From(failed)))
		}
	}
	return observed, err
}

// fittedSurvival reaches a little past the data, and leaves out what would stretch the axes far beyond them.
func fittedSurvival(ctx context.Context, s system.System, fit estimate.Fit, data plot.Survival) (plot.Survival, error) {
	const points, margin, logitMargin = 100, 0.05, 2
	last := len(data.Times) - 1
	from, span := data.Times[0].Log(), data.Times[last].Div(data.Times[0]).Log()
	if last == 0 {
		from, span = from-1, 2
	}
	life, times, models := model.IID(fit.Law), make([]float64, points), make([]model.Model, points)
	for i := range times {
		times[i] = min(math.MaxFloat64, math.Exp(from+span*((1+2*margin)*float64(i)/(points-1)-margin)))
		models[i] = life.At(times[i])
	}
	results, err := reliability.Each(ctx, s, models)
	fitted := plot.Survival{Name: string(fit.Family)}
	lowest, highest := data.Reliability[0].Logit()-logitMargin, max(1, 2*data.Reliability[last].Logit())+logitMargin
	for i, r := range results {
		chance := numeric.Chance{P: numeric.Wide(r.Reliability), Q: numeric.Wide(r.Unreliability)}
		if logit := chance.Logit(); logit > lowest && logit < highest {
			fitted.Times, fitted.Reliability = append(fitted.Times, numeric.From(times[i])), append(fitted.Reliability, chance)
		}
	}
	return fitted, err
}

package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/consec/consec"
	"github.com/consec/consec/estimate"
	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/base/numeric"
)

type fitFlags struct {
	data, censored, laws, times, bLives, level string
	method                                     *choice
}

func (s *session) fitCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "fit SYSTEM... --data FILE",
		Short: "The law of the components, from lifetimes of whole systems",
		Long: `Fits a law to the components, given when whole systems failed. With 1-out-of-1:F
this is ordinary life-data analysis.

The file has a column time, and may have state (F for failed, S for suspended)
and count. Columns start and end give failures found at inspections.

The laws are exponential, weibull, gamma, lognormal, lomax and pareto. Without
--law, all are tried, and the one with the lowest AIC comes first. --plot draws
the data and the fitted laws of the system on Weibull paper.`,
		Example: `  consec simulate consecutive-3-out-of-30:F --life 'weibull(shape=2,scale=1000)' --samples 50 --format csv > lines.csv
  consec fit consecutive-3-out-of-30:F --data lines.csv
  consec fit consecutive-3-out-of-30:F --data lines.csv --law weibull --t 300 --b 10 --plot -
  consec fit consecutive-3-out-of-30:F --data lines.csv --law 'weibull(shape=2)'    # the shape is known`,
	}
	var f fitFlags
	c.Flags().StringVar(&f.data, "data", "", "a CSV or xlsx `FILE` of system lifetimes, or - for standard input")
	c.Flags().StringVar(&f.censored, "censored", "", "the `STATE` that marks a suspension, where the file leaves that open")
	c.Flags().StringVar(&f.laws, "law", "", "the `LAW` to fit, or a list; parameters that it gives are held fixed (default: all)")
	f.method = choose(c, "method", "mle, or moments for uncensored data", string(estimate.MLE), string(estimate.Moments))
	c.Flags().StringVar(&f.times, "t", "", "the `TIMES` at which to estimate the reliability of the system")
	c.Flags().StringVar(&f.bLives, "b", "", "the `PERCENTAGES` of the system's B-lives to estimate")
	addLevel(c, &f.level)
	complete(c, "law", "exponential", "weibull", "gamma", "lognormal", "lomax", "pareto")
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) { return s.fit(ctx, systems, f) }))
}

func (s *session) fit(ctx context.Context, systems []string, f fitFlags) (answer, error) {
	subjects, errSystems := s.subjects(systems)
	candidates, errLaws := f.candidates()
	options, errOptions := f.options()
	if err := cmp.Or(errSystems, errLaws, errOptions); err != nil {
		return answer{}, err
	}
	records, err := s.readLife(ctx, f)
	if err != nil {
		return answer{}, err
	}
	t := table.New("system", "law", "method", "parameter", "estimate", "se", "lower", "upper", "loglik", "aic")
	fits := make([][]estimate.Fit, len(subjects))
	for i, of := range subjects {
		if fits[i], err = s.fitLaws(ctx, of, records, candidates, options, len(subjects) > 1); err != nil {
			return answer{}, err
		}
		for _, fit := range fits[i] {
			addFit(t, of, fit, options)
		}
	}
	source := "the observed information"
	if options.Method == estimate.Moments {
		source = "the asymptotic variance under the fitted law"
	}
	s.note("standard errors come from %s; the %.10g%% bounds are Wald's, on the log of a positive quantity and on log(-log R)", source, 100*options.Level)
	return answer{t, fitFigure(ctx, subjects, records, fits)}, nil
}

func addLevel(c *cobra.Command, level *string) {
	c.Flags().StringVar(level, "level", fmt.Sprint(estimate.DefaultLevel), "the `CONFIDENCE` of the two-sided intervals")
}

func parseLevel(typed string) (float64, error) {
	level, err := notation.Float(typed)
	if err != nil || !(level > 0 && level < 1) {
		return 0, errs.Inputf("--level: %q is not strictly between 0 and 1; give it as in 0.95 or 95%%", errs.Excerpt(typed))
	}
	return level, nil
}

func (f fitFlags) options() (options estimate.LifeOptions, err error) {
	options.Method = estimate.Method(f.method.String())
	if options.Level, err = parseLevel(f.level); err == nil && f.times != "" {
		options.Times, err = floatList("--t", f.times)
	}
	if err != nil || f.bLives == "" {
		return options, err
	}
	_, options.BLives, err = bLives(f.bLives)
	return options, err
}

// candidates is empty if all laws are to be tried.
func (f fitFlags) candidates() ([]estimate.Candidate, error) {
	if f.laws == "" || strings.EqualFold(f.laws, "all") {
		return nil, nil
	}
	items, total, err := notation.List(f.laws)
	if total > len(items) {
		err = errs.Inputf("%q has a repeat count; all components have the same law here, so name it once", errs.Excerpt(f.laws))
	}
	candidates := make([]estimate.Candidate, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		candidates[i], err = estimate.ParseCandidate(items[i].Text)
	}
	if err != nil {
		return nil, fmt.Errorf("--law: %w", err)
	}
	return candidates, nil
}

func (s *session) readLife(ctx context.Context, f fitFlags) ([]estimate.Record, error) {
	if f.data == "" {
		return nil, errs.Inputf("fit needs --data FILE, a table with a column of the times at which systems failed; see \"consec fit --help\"")
	}
	data, err := datafile.ReadLife(ctx, f.data, s.stdin, f.censored)
	if err != nil {
		return nil, err
	}
	s.note("%s", data.Summary)
	records := make([]estimate.Record, len(data.Records))
	for i, r := range data.Records {
		records[i] = estimate.Record{From: r.Start, To: r.End, Count: r.Count}
	}
	return records, nil
}

// fitLaws notes every warning, and every law that gave no fit.
func (s *session) fitLaws(ctx context.Context, of subject, records []estimate.Record, candidates []estimate.Candidate, options estimate.LifeOptions, several bool) ([]estimate.Fit, error) {
	var ranking estimate.Ranking
	var err error
	if candidates == nil {
		ranking, err = estimate.Rank(ctx, of.System, records, options)
	}
	for i := 0; i < len(candidates) && err == nil; i++ {
		var fit estimate.Fit
		fit, err = estimate.Life(ctx, of.System, records, candidates[i], options)
		ranking.Fits = append(ranking.Fits, fit)
	}
	if err != nil {
		return nil, fmt.Errorf("%s%w", of.prefix(several), err)
	}
	for _, failure := range ranking.Failures {
		s.note("%sno fit for %v", of.prefix(several), failure)
	}
	for _, fit := range ranking.Fits {
		for _, warning := range fit.Warnings {
			s.note("%swarning for %s: %s", of.prefix(several), fit.Family, warning)
		}
		if fit.Family == estimate.Pareto && !fit.Parameters[1].Fixed {
			s.note("the pareto scale is the boundary at which lifetimes start, so it has no Wald interval")
		}
	}
	return ranking.Fits, nil
}

// prefix starts a message about one of several systems.
func (of subject) prefix(several bool) string {
	if !several {
		return ""
	}
	return errs.Excerpt(of.label.String()) + ": "
}

func addFit(t *table.Table, of subject, fit estimate.Fit, options estimate.LifeOptions) {
	add := func(name string, e estimate.Estimate, cell func(consec.Number) table.Cell) {
		se := table.Empty()
		if e.HasSE {
			se = number(e.SE)
		}
		t.Add(slices.Concat([]table.Cell{of.label, table.Word(string(fit.Family)), table.Word(string(fit.Method)), table.Word(name), cell(e.Value), se},
			intervalCells(e, cell), []table.Cell{table.Float(fit.LogLikelihood), table.Float(fit.AIC)})...)
	}
	for _, p := range fit.Parameters {
		add(string(p.Name), p.Estimate, number)
	}
	for i, e := range fit.Reliability {
		add("R("+numeric.From(options.Times[i]).String()+")", e, reliabilityCell)
	}
	for i, e := range fit.BLives {
		add(fmt.Sprint("b", options.BLives[i]), e, number)
	}
}

func intervalCells(e estimate.Estimate, cell func(consec.Number) table.Cell) []table.Cell {
	if !e.HasInterval {
		return []table.Cell{table.Empty(), table.Empty()}
	}
	return []table.Cell{cell(e.Lower), cell(e.Upper)}
}

// reliabilityCell also takes an unbiased estimate that has strayed outside [0, 1].
func reliabilityCell(r consec.Number) table.Cell {
	if chance := numeric.ChanceOfP(numeric.Wide(r)); chance.Smaller().Sign() >= 0 {
		return table.Probability(chance)
	}
	return number(r)
}

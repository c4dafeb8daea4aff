package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/consec/consec"
	"github.com/consec/consec/estimate"
	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
)

func (s *session) studyCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "study SYSTEM...",
		Short: "How good the estimators of fit and fit-stress are",
		Long: `Draws many samples from known laws, estimates from each, and gives the mean,
variance and mean squared error of the estimates.

With --life it studies "consec fit" on uncensored lifetimes, and calculates the
asymptotic variance (times the size), the Fisher information of one lifetime,
and the efficiency. With --stress and --strength it studies "consec fit-stress".`,
		Example: `  consec study consecutive-2-out-of-5:F --life 'exponential(rate=1)' --size 10,30
  consec study consecutive-2-out-of-3:G --stress 'exponential(rate=4)' --strength '2*exponential(rate=2),1*exponential(rate=3)' --size 10`,
	}
	flags, repeats := addComponentFlags(c, stressFlags), whole(estimate.DefaultRepeats)
	var seed uint64
	c.Flags().StringVar(&flags.life, "life", "", "the true `LAW` of the lifetimes, such as 'weibull(shape=2,scale=1000)'")
	typedSizes := c.Flags().String("size", "10,20,30", "the `SIZES` of the samples: a list, or FROM:TO:STEP")
	c.Flags().Var(&repeats, "repeats", "how many samples to draw of each size")
	method := choose(c, "method", "mle, moments, mvu or nonparametric (default: all that apply)",
		"", string(estimate.MLE), string(estimate.Moments), string(estimate.MVU), string(estimate.Nonparametric))
	addSeed(c, &seed)
	return s.drawn(s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		subjects, errSystems := s.subjects(systems)
		given, errGiven := s.readComponents(ctx, flags)
		sizes, errSizes := sampleSizes(*typedSizes)
		if err := cmp.Or(errSystems, errGiven, errSizes); err != nil {
			return answer{}, err
		}
		return given.studies(ctx, subjects, estimate.StudyOptions{Sizes: sizes, Repeats: int(repeats), Method: estimate.Method(method.String()), Seed: seed})
	}))
}

func sampleSizes(typed string) ([]int, error) {
	const most = 1000
	values, err := floatList("--size", typed)
	if len(values) > most {
		return nil, errs.Limitf("--size has %d values, and the limit is %d; take larger steps", len(values), most)
	}
	sizes := make([]int, len(values))
	for i, value := range values {
		if value > estimate.MaxSampleSize {
			return nil, errs.Limitf("--size: %v is past the limit of %d; the variance of a larger sample falls as one over its size", value, estimate.MaxSampleSize)
		}
		if sizes[i] = int(max(0, value)); float64(sizes[i]) != value {
			return nil, errs.Inputf("--size: %v is not a whole number of observations; give sizes such as 10,20", value)
		}
	}
	return sizes, err
}

func (c *components) studies(ctx context.Context, subjects []subject, options estimate.StudyOptions) (answer, error) {
	columns := []string{"system", "size", "method", "parameter", "true", "mean", "variance", "mse"}
	study, value := c.studyStress, reliabilityCell
	switch c.quantity {
	case datafile.Life:
		columns, study, value = append(columns, "asymptotic_variance", "fisher_information", "efficiency"), c.studyLife, number
	case datafile.NoQuantity:
		return answer{}, c.errMissing("--life, or --stress with --strength")
	}
	t := table.New(columns...)
	for _, of := range subjects {
		prefix := of.prefix(len(subjects) > 1)
		found, err := study(ctx, of, options)
		if err != nil {
			return answer{}, fmt.Errorf("%s%w", prefix, err)
		}
		for _, note := range found.Notes {
			c.session.note("%s%s", prefix, note)
		}
		for _, row := range found.Rows {
			cells := []table.Cell{of.label, table.Int(row.Size), table.Word(string(row.Method)), table.Word(string(row.Parameter)),
				value(row.True), value(row.Mean), number(row.Variance), number(row.MSE),
				unlessZero(row.AsymptoticVariance), unlessZero(row.FisherInformation), unlessZero(row.Efficiency)}
			t.Add(cells[:len(columns)]...)
		}
	}
	return answer{t, func() (plot.Figure, error) {
		return figureOf(title(t, "system", "parameter"), linesOf(t, "size", "mse", plot.Auto, "system", "method", "parameter"))
	}}, nil
}

func unlessZero(x consec.Number) table.Cell {
	if x.Sign() == 0 {
		return table.Empty()
	}
	return number(x)
}

func (c *components) studyLife(ctx context.Context, of subject, options estimate.StudyOptions) (estimate.Study, error) {
	groups, err := c.groups(of)
	if err != nil {
		return estimate.Study{}, err
	}
	if len(groups) > 1 || !slices.Contains([]int{0, of.Size()}, groups[0].Count) {
		return estimate.Study{}, errs.Inputf("--life: %q is a list, but the estimators are for identical components; give one law", errs.Excerpt(c.life))
	}
	return estimate.StudyLife(ctx, of.System, groups[0].Law, options)
}

func (c *components) studyStress(ctx context.Context, of subject, options estimate.StudyOptions) (estimate.Study, error) {
	stress, strengths, err := c.stressAndStrengths(of)
	if err != nil {
		return estimate.Study{}, err
	}
	return estimate.StudyStress(ctx, of.System, stress, strengths, options)
}

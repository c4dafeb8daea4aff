package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
)

const (
	// DefaultRepeats is how many samples a study draws where no number is given.
	DefaultRepeats = 10_000
	// MaxSampleSize is the largest sample of a study.
	MaxSampleSize = 10_000_000
	// maxObservations is the most observations that a study draws, over all its sizes and repeats.
	maxObservations = 1e10
)

// StudyOptions says what to simulate.
type StudyOptions struct {
	// Sizes are the numbers of observations in a sample. At least one is needed.
	Sizes []int
	// Repeats is the number of samples of each size. Every method gets the same samples.
	Repeats int
	// Method picks one estimator. If it is empty, all that apply are studied.
	Method Method
	Seed   uint64
}

// A Study shows how good some estimators are.
type Study struct {
	// Rows are in order of size, then method, then parameter.
	Rows []StudyRow
	// Notes say in plain words which methods and which samples were left out, and why.
	Notes []string
}

// A StudyRow is the behaviour of one estimator of one parameter at one size.
type StudyRow struct {
	Size      int
	Method    Method
	Parameter Parameter
	// Repeats counts the samples that gave a finite estimate. Mean, Variance and MSE are over those.
	Repeats                   int
	True, Mean, Variance, MSE consec.Number
	// AsymptoticVariance is the limit of the variance times the size. It is
	// calculated, not simulated, as are the next two. Each is 0 where it does not exist.
	AsymptoticVariance consec.Number
	// FisherInformation is that of one observation about this parameter, with
	// any other unknown: one over the least asymptotic variance that is possible.
	FisherInformation consec.Number
	// Efficiency is that least variance over AsymptoticVariance.
	Efficiency consec.Number
}

func (o *StudyOptions) complete() error {
	if o.Repeats = cmp.Or(o.Repeats, DefaultRepeats); o.Repeats < 2 {
		return errs.Inputf("a variance needs at least 2 repeats, and %d were asked for", o.Repeats)
	}
	if len(o.Sizes) == 0 {
		return errs.Inputf("the study has no sample size: give at least one, such as 20")
	}
	observations := 0.0
	for _, size := range o.Sizes {
		if size < 2 {
			return errs.Inputf("the sample size %d is too small to study: give at least 2", size)
		}
		if size > MaxSampleSize {
			return errs.Limitf("the sample size %d is past the limit of %d: "+
				"use a smaller one, whose variance falls as one over the size", size, MaxSampleSize)
		}
		observations += float64(size) * float64(o.Repeats)
	}
	if observations > maxObservations {
		return errs.Limitf("the study would draw %.3g observations, and the limit is %.0e: ask for fewer repeats",
			observations, maxObservations)
	}
	return nil
}

type sampler[Sample any] func(*rand.Rand) (Sample, error)

// A trial is one method applied to samples of one size.
type trial[Sample any] struct {
	// rows have their names, true values and asymptotics already.
	rows []StudyRow
	// estimate gives a value for each row. An input error means that the sample has no estimate.
	estimate func(context.Context, Sample) ([]numeric.Wide, error)
}

// A tally sums the errors of a trial's estimates, and their squares.
type tally struct {
	repeats       int
	sums, squares [2]numeric.Wide
	failure       error // the first
}

func (t *tally) record(estimates []numeric.Wide, rows []StudyRow) {
	t.repeats++
	for i, estimate := range estimates {
		miss := estimate.Sub(numeric.Wide(rows[i].True))
		t.sums[i], t.squares[i] = t.sums[i].Add(miss), t.squares[i].Add(miss.Mul(miss))
	}
}

func (t *tally) join(other tally) {
	t.repeats, t.failure = t.repeats+other.repeats, cmp.Or(t.failure, other.failure)
	for i := range t.sums {
		t.sums[i], t.squares[i] = t.sums[i].Add(other.sums[i]), t.squares[i].Add(other.squares[i])
	}
}

// simulate runs every trial on the same samples, in batches that do not depend on the threads.
func simulate[Sample any](ctx context.Context, o StudyOptions, bytesEach float64, next sampler[Sample],
	trials []trial[Sample]) ([]tally, error) {
	const maxBatches = 512
	if err := work.CheckMemory(ctx, bytesEach, "a sample of the study"); err != nil {
		return nil, err
	}
	batches := make([][]tally, min(maxBatches, o.Repeats))
	err := work.Each(ctx, len(batches), bytesEach, func(ctx context.Context, batch int) error {
		tallies, random := make([]tally, len(trials)), work.Random(o.Seed, batch)
		batches[batch] = tallies
		for repeat := batch; repeat < o.Repeats; repeat += len(batches) {
			sample, err := next(random)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for i, t := range trials {
				switch estimates, err := t.estimate(ctx, sample); {
				case err == nil:
					tallies[i].record(estimates, t.rows)
				case inapplicable(err) && !errs.IsLimit(err):
					tallies[i].failure = cmp.Or(tallies[i].failure, err)
				default:
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, tallies := range batches[1:] {
		for i, t := range tallies {
			batches[0][i].join(t)
		}
	}
	return batches[0], nil
}

// add finishes the rows of a trial.
func (s *Study) add(rows []StudyRow, t tally, size, repeats int) {
	if t.repeats < repeats {
		s.Notes = append(s.Notes, fmt.Sprintf("%s at size %d: %d of %d samples gave no estimate and are left out; in "+
			"one, %v",
			rows[0].Method, size, repeats-t.repeats, repeats, t.failure))
	}
	if t.repeats < 2 {
		return
	}
	count := numeric.FromInt(t.repeats)
	for i, row := range rows {
		bias := t.sums[i].Div(count)
		row.Size, row.Repeats = size, t.repeats
		row.Mean, row.MSE = consec.Number(bias.Add(numeric.Wide(row.True))), consec.Number(t.squares[i].Div(count))
		scatter := numeric.Max(t.squares[i].Sub(bias.Mul(t.sums[i])), numeric.Wide{})
		row.Variance = consec.Number(scatter.Div(numeric.FromInt(t.repeats - 1)))
		s.Rows = append(s.Rows, row)
	}
}

// skip notes a method that does not apply, unless it is the one that was asked for.
func (s *Study) skip(o StudyOptions, what string, err error) error {
	if o.Method != "" || !inapplicable(err) {
		return err
	}
	s.Notes = append(s.Notes, fmt.Sprintf("%s is left out: %v", what, err))
	return nil
}

// finish refuses a study in which nothing gave an estimate.
func (s *Study) finish() (Study, error) {
	if len(s.Rows) == 0 {
		return Study{}, errs.Inputf("there is nothing to study:\n%s", strings.Join(s.Notes, "\n"))
	}
	return *s, nil
}

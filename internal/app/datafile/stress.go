package datafile

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// Samples holds observed stresses, and observed strengths for each group of components. No sample is empty.
type Samples struct {
	Stress    []float64
	Strengths [][]float64
}

func isStrength(key string) bool {
	group, is := strings.CutPrefix(key, "strength")
	return is && isDigits(group)
}

// SampleOptions settles what a file of samples leaves open.
type SampleOptions struct{ Sheet string }

// Samples reads the columns stress and strength, or stress, strength1,
// strength2 and so on. They may differ in length.
func (f File) Samples(ctx context.Context, options SampleOptions) (*Samples, error) {
	s, err := f.table(ctx, schema{
		sheet:   options.Sheet,
		knows:   func(key string) bool { return key == "stress" || isStrength(key) },
		example: "such as stress,strength or stress,strength1,strength2",
	})
	if err != nil {
		return nil, err
	}
	columns, err := s.sampleColumns()
	if err != nil {
		return nil, err
	}
	samples, numbers := make([][]float64, len(columns)), s.numbersIn(columns...)
	if len(columns)*len(s.data) > MaxCells {
		return nil, errs.Limitf("%s has more than the limit of %d cells: use fewer groups or shorter samples", s.name, MaxCells)
	}
	for i, column := range columns {
		for _, r := range s.data {
			if isBlank(s.cell(r, column)) {
				continue
			}
			x, err := numbers.at(r, column)
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], x)
		}
		if samples[i] == nil {
			return nil, errs.Inputf("%s: %s has no values: fill it in", s.name, s.label(column))
		}
	}
	return &Samples{samples[0], samples[1:]}, nil
}

// sampleColumns returns the column of stresses, and then those of strengths in the order of their numbers.
func (s *sheet) sampleColumns() ([]int, error) {
	keys := []string{"stress"}
	for _, h := range s.header {
		if isStrength(h.key) {
			keys = append(keys, "strength"+strconv.Itoa(len(keys)))
		}
	}
	if plain := s.columns("strength"); len(keys) == 1 || len(plain) == len(keys)-1 {
		keys = []string{"stress", "strength"}
	}
	var columns []int
	for _, key := range keys {
		column, err := s.only(key, s.columns(key))
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	if at := slices.Index(columns, noColumn); at >= 0 {
		return nil, s.missing(keys[at], "name the columns stress and strength, or stress, strength1, strength2 and so on without a gap")
	}
	return columns, nil
}

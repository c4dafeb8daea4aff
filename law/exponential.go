package law

import (
	"math"

	"github.com/consec/consec/internal/base/special"
)

// Exponential has the survival function exp(-Rate·t).
type Exponential struct{ Rate float64 }

// At describes the law at t.
func (l Exponential) At(t float64) Point {
	if t < 0 {
		return beforeSupport()
	}
	logRate := special.Log(l.Rate)
	return Point{-l.Rate * t, logCDFOf(l.Rate*t, logRate+special.Log(t)), logRate}
}

// Support is from 0 on.
func (Exponential) Support() (from, to float64) { return 0, math.Inf(1) }

// Tail has the constant hazard Rate.
func (l Exponential) Tail() Tail { return Tail{math.Inf(1), l.Rate} }

// String is the spelling that [Parse] reads.
func (l Exponential) String() string { return spell("exponential(rate=%v)", l.Rate) }

func (l Exponential) validate() error { return positive(l, "rate", l.Rate) }

func (l Exponential) quantile(logSurvival, logCDF float64) float64 {
	if cumulative := cumulativeOf(logSurvival, logCDF); cumulative > tiny {
		return cumulative / l.Rate
	}
	return special.TimesExp(1/l.Rate, logCDF)
}

package law

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
)

func TestParse(t *testing.T) {
	spellings := map[string]Law{
		" Weibull ( SCALE = 1e3 , shape=3/2 ) ": Weibull{1.5, 1000},
		"exponential(mean=4)":                   Exponential{0.25},
		"gamma(shape=2,rate=4)":                 Gamma{2, 0.25},
		"lomax(shape=2,scale=4,shift=0)":        Lomax{2, 4},
		"normal(shift=1,mean=-3,sd=2)":          Shifted{Normal{-3, 2}, 1},
	}
	for _, l := range examples() {
		spellings[fmt.Sprint(l)] = l
	}
	spellings[Shifted{Shifted{Exponential{1}, 2}, 3}.String()] = Shifted{Exponential{1}, 5}
	for text, want := range spellings {
		if got, err := Parse(text); got != want {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
}

var badSpellings = map[string]string{
	"":                                   "weibull(shape=2, scale=1000)",
	"weibull":                            "lacks shape and scale",
	"weibull(2,1000)":                    "weibull(shape=..., scale=...)",
	"weibull(shape=-1,scale=3)":          "shape must be above 0, and is -1",
	"weibul(shape=1,scale=1)":            "did you mean weibull?",
	"exponential(mean=0)":                "mean must be above 0",
	"exponential(mean=1,rate=1)":         "do not go together",
	"gamma(shape=2,rate=-4)":             "rate must be above 0, and is -4",
	"uniform(min=2,max=1)":               "max - min must be above 0",
	"uniform(min=0,max=1,shift=1e30)":    "rounds to one point",
	"lognormal(mu=0,sigma=1,sgima=2)":    "the nearest is sigma",
	"normal(mean=0,sd=1)normal(mean=1)":  "cannot read",
	"pareto(shape=1,shape=2,scale=1e-3)": "shape twice",
}

func TestParseRefuses(t *testing.T) {
	for text, want := range badSpellings {
		if _, err := Parse(text); !errs.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

type withoutLogs struct{ Exponential }

func (withoutLogs) At(t float64) Point { return Point{math.Exp(-t), -math.Expm1(-t), 1} }

type withoutTail struct{ Exponential }

func (withoutTail) Tail() Tail { return Tail{} }

func TestValidate(t *testing.T) {
	for _, l := range examples() {
		if err := Validate(disguised{l}); err != nil {
			t.Errorf("%v: %v", l, err)
		}
	}
	for _, l := range []Law{nil, (*Weibull)(nil), Weibull{}, &Weibull{-1, 1}, Shifted{}, Exponential{math.NaN()}, Normal{inf, 1},
		Shifted{Exponential{1}, inf}, Uniform{-1e308, 1e308}, withoutLogs{Exponential{1}}, withoutTail{Exponential{1}}} {
		if err := Validate(l); !errs.IsInput(err) {
			t.Errorf("%#v: got %v", l, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range badSpellings {
		f.Add(text, 1.0)
	}
	for _, l := range examples() {
		f.Add(fmt.Sprint(l), 0.5)
	}
	f.Fuzz(func(t *testing.T, text string, time float64) {
		l, err := Parse(text)
		if err != nil {
			if !errs.IsInput(err) && !errs.IsLimit(err) {
				t.Fatalf("an error of no kind: %v", err)
			}
			return
		}
		at := l.At(time)
		if !math.IsNaN(time) && (!(at.LogSurvival <= 0 && at.LogCDF <= 0) || math.IsNaN(at.LogHazard)) {
			t.Fatalf("%v at %v: %v", l, time, at)
		}
		if math.IsNaN(quantile(l, 0.3)) {
			t.Fatalf("%v has no quantile", l)
		}
	})
}

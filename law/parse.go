package law

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
)

// Parse reads a valid law in one of these forms, any of which may add shift=:
//
//	exponential(rate=) or exponential(mean=)
//	weibull(shape=, scale=)
//	pareto(shape=, scale=)
//	lomax(shape=, scale=)
//	gamma(shape=, scale=) or gamma(shape=, rate=)
//	lognormal(mu=, sigma=)
//	uniform(min=, max=)
//	normal(mean=, sd=)
//
// The parameters must be named, because tools disagree on their order.
func Parse(text string) (Law, error) {
	call, err := notation.ParseCall(text)
	if err != nil {
		return nil, errs.Inputf("%v; a law looks like weibull(shape=2, scale=1000)", err)
	}
	found, err := spellingOf(call.Name)
	if err != nil {
		return nil, err
	}
	given, err := call.Floats(notation.Parameters{Forms: found.forms, Optional: []string{"shift"}})
	if err != nil {
		return nil, err
	}
	if name := found.reciprocal; name != "" {
		if value, has := given[name]; has && value <= 0 {
			return nil, errs.Inputf("%s: %s must be above 0, and is %v", errs.Excerpt(text), name, value)
		}
	}
	l := found.build(given)
	if shift := given["shift"]; shift != 0 {
		l = Shifted{l, shift}
	}
	if err := Validate(l); err != nil {
		return nil, err
	}
	return l, nil
}

type values map[string]float64

// or returns the named value, or else one over the other.
func (v values) or(name, reciprocal string) float64 {
	if value, has := v[name]; has {
		return value
	}
	return 1 / v[reciprocal]
}

type spelling struct {
	name       string
	forms      [][]string
	reciprocal string // the parameter, if any, that is one over a field
	build      func(values) Law
}

func spellingOf(name string) (spelling, error) {
	shapeAndScale := [][]string{{"shape", "scale"}}
	var names []string
	for _, s := range []spelling{
		{"exponential", [][]string{{"rate"}, {"mean"}}, "mean", func(v values) Law { return Exponential{v.or("rate", "mean")} }},
		{"weibull", shapeAndScale, "", func(v values) Law { return Weibull{v["shape"], v["scale"]} }},
		{"pareto", shapeAndScale, "", func(v values) Law { return Pareto{v["shape"], v["scale"]} }},
		{"lomax", shapeAndScale, "", func(v values) Law { return Lomax{v["shape"], v["scale"]} }},
		{"gamma", [][]string{{"shape", "scale"}, {"shape", "rate"}}, "rate", func(v values) Law { return Gamma{v["shape"], v.or("scale", "rate")} }},
		{"lognormal", [][]string{{"mu", "sigma"}}, "", func(v values) Law { return LogNormal{v["mu"], v["sigma"]} }},
		{"uniform", [][]string{{"min", "max"}}, "", func(v values) Law { return Uniform{v["min"], v["max"]} }},
		{"normal", [][]string{{"mean", "sd"}}, "", func(v values) Law { return Normal{v["mean"], v["sd"]} }},
	} {
		if s.name == name {
			return s, nil
		}
		names = append(names, s.name)
	}
	return spelling{}, errs.Inputf("unknown law %q: did you mean %s? The laws are %s",
		errs.Excerpt(name), errs.Nearest(name, names...), strings.Join(names, ", "))
}

// spell fills each %v with the shortest digits that read back as its value.
func spell(format string, parameters ...float64) string {
	for _, value := range parameters {
		text := fmt.Sprint(value)
		if plain := strconv.FormatFloat(value, 'f', -1, 64); len(plain) <= len(text)+2 {
			text = plain
		}
		format = strings.Replace(format, "%v", text, 1)
	}
	return format
}

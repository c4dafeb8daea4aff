package estimate

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/base/special"
	"github.com/consec/consec/law"
)

// A Family is a law of package law whose parameters are yet to be found.
type Family string

// The families that can be fitted.
const (
	Exponential Family = "exponential" // Rate
	Weibull     Family = "weibull"     // Shape, Scale
	Gamma       Family = "gamma"       // Shape, Scale
	LogNormal   Family = "lognormal"   // Mu, Sigma
	Lomax       Family = "lomax"       // Shape, Scale
	Pareto      Family = "pareto"      // Shape, Scale
	// Normal is only for samples of stress and strength, since a lifetime cannot be negative.
	Normal Family = "normal"
)

func families() []Family { return []Family{Exponential, Weibull, Gamma, LogNormal, Lomax, Pareto} }

// A Parameter is the name of a quantity that is estimated or held fixed.
type Parameter string

// The parameters.
const (
	Rate  Parameter = "rate"
	Shape Parameter = "shape"
	Scale Parameter = "scale"
	Mu    Parameter = "mu"
	Sigma Parameter = "sigma"
	// Shift can be held fixed in any family, and is never estimated.
	Shift Parameter = "shift"
	// Reliability is what the estimators for stress and strength estimate.
	Reliability Parameter = "reliability"
)

// A Candidate is a family to fit, with the parameters that are known already.
type Candidate struct {
	Family Family
	Fixed  map[Parameter]float64
}

// ParseCandidate reads a family, such as "weibull", or a law with only some of
// its parameters, such as "weibull(shape=2)".
func ParseCandidate(text string) (Candidate, error) {
	call, err := notation.ParseCall(text)
	if err != nil {
		return Candidate{}, err
	}
	c := Candidate{Family(call.Name), map[Parameter]float64{}}
	if err := c.Family.check(); err != nil {
		return Candidate{}, err
	}
	forms := [][]string{namesOf(c.Family.parameters())}
	alias := ""
	switch c.Family {
	case Exponential:
		forms, alias = append(forms, []string{"mean"}), "mean"
	case Gamma:
		forms, alias = append(forms, []string{"shape", "rate"}), "rate"
	}
	given, err := call.Floats(notation.Parameters{Forms: forms, Optional: []string{string(Shift)}, Partial: true})
	if err != nil {
		return Candidate{}, err
	}
	for name, value := range given {
		if name != alias {
			c.Fixed[Parameter(name)] = value
		} else if c.Fixed[c.Family.scaleName()] = 1 / value; value <= 0 {
			return Candidate{}, errs.Inputf("%s: %s must be above 0, and is %v", errs.Excerpt(text), name, value)
		}
	}
	return c, c.check()
}

func (c Candidate) check() error {
	if err := c.Family.check(); err != nil {
		return err
	}
	known := append(c.Family.parameters(), Shift)
	for _, name := range slices.Sorted(maps.Keys(c.Fixed)) {
		switch value := c.Fixed[name]; {
		case !slices.Contains(known, name):
			return errs.Inputf("the %s law has no parameter %q: it has %s",
				c.Family, errs.Excerpt(string(name)), strings.Join(namesOf(known), ", "))
		case math.IsNaN(value) || math.IsInf(value, 0):
			return errs.Inputf("the %s of the %s law must be a finite number, and is %v", name, c.Family, value)
		case name == Shift && value < 0:
			return errs.Inputf("the shift of the %s law is %v, which would allow negative lifetimes: give 0 or more",
				c.Family, value)
		case name != Shift && name != Mu && value <= 0:
			return errs.Inputf("the %s of the %s law must be above 0, and is %v", name, c.Family, value)
		}
	}
	return nil
}

func (c Candidate) frees(name Parameter) bool {
	_, fixed := c.Fixed[name]
	return !fixed && name != ""
}

func (c Candidate) freesShape() bool { return c.frees(c.Family.shapeName()) }

func (c Candidate) freesScale() bool { return c.frees(c.Family.scaleName()) }

func (c Candidate) free() []Parameter {
	return slices.DeleteFunc(c.Family.parameters(), func(name Parameter) bool { return !c.frees(name) })
}

// fixedValues has 0 for what is free.
func (c Candidate) fixedValues() values {
	return values{c.Fixed[c.Family.shapeName()], c.Fixed[c.Family.scaleName()]}
}

func (f Family) check() error {
	if slices.Contains(families(), f) {
		return nil
	}
	names := namesOf(families())
	return errs.Inputf("%q is not a law that can be fitted: did you mean %s? The laws are %s",
		errs.Excerpt(string(f)), errs.Nearest(string(f), names...), strings.Join(names, ", "))
}

// values are the parameters of a family. Each has one that stretches time,
// which here stands as the scale, and at most one other, the shape.
type values struct{ shape, scale float64 }

func (v values) of(name Parameter) float64 {
	if name == Shape || name == Sigma {
		return v.shape
	}
	return v.scale
}

func (f Family) parameters() []Parameter {
	switch f {
	case Exponential:
		return []Parameter{Rate}
	case LogNormal:
		return []Parameter{Mu, Sigma}
	}
	return []Parameter{Shape, Scale}
}

func (f Family) shapeName() Parameter {
	switch f {
	case Exponential:
		return ""
	case LogNormal:
		return Sigma
	}
	return Shape
}

func (f Family) scaleName() Parameter {
	switch f {
	case Exponential:
		return Rate
	case LogNormal:
		return Mu
	}
	return Scale
}

func (f Family) law(v values) law.Law {
	switch f {
	case Exponential:
		return law.Exponential{Rate: v.scale}
	case Weibull:
		return law.Weibull{Shape: v.shape, Scale: v.scale}
	case Gamma:
		return law.Gamma{Shape: v.shape, Scale: v.scale}
	case LogNormal:
		return law.LogNormal{Mu: v.scale, Sigma: v.shape}
	case Lomax:
		return law.Lomax{Shape: v.shape, Scale: v.scale}
	}
	return law.Pareto{Shape: v.shape, Scale: v.scale}
}

// stretched returns the parameters under which lifetimes are unit·e^logFactor
// times those of the standard law with that shape.
func (f Family) stretched(shape, unit, logFactor float64) values {
	switch f {
	case Exponential:
		return values{shape, special.TimesExp(1/unit, -logFactor)}
	case LogNormal:
		return values{shape, special.Log(unit) + logFactor}
	}
	return values{shape, special.TimesExp(unit, logFactor)}
}

// familyOf takes a law apart.
func familyOf(l law.Law) (family Family, v values, shift float64, err error) {
	switch l := l.(type) {
	case law.Exponential:
		return Exponential, values{0, l.Rate}, 0, nil
	case law.Weibull:
		return Weibull, values{l.Shape, l.Scale}, 0, nil
	case law.Gamma:
		return Gamma, values{l.Shape, l.Scale}, 0, nil
	case law.LogNormal:
		return LogNormal, values{l.Sigma, l.Mu}, 0, nil
	case law.Lomax:
		return Lomax, values{l.Shape, l.Scale}, 0, nil
	case law.Pareto:
		return Pareto, values{l.Shape, l.Scale}, 0, nil
	case law.Shifted:
		family, v, shift, err = familyOf(l.Law)
		return family, v, shift + l.By, err
	}
	return "", values{}, 0, errs.Inputf("there is no estimator for the law %v: use one of %s",
		l, strings.Join(namesOf(families()), ", "))
}

package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

func (c *components) groups(of subject) ([]model.Group, error) {
	values, err := c.values(of)
	if err != nil {
		return nil, err
	}
	groups, parsed := make([]model.Group, len(values.items)), map[string]law.Law{}
	for i, value := range values.items {
		if parsed[value.Text] == nil {
			if parsed[value.Text], err = law.Parse(value.Text); err != nil {
				return nil, fmt.Errorf("%s: %w", values.place(i), err)
			}
		}
		groups[i] = model.Group{Count: value.Count, Law: parsed[value.Text]}
	}
	return groups, nil
}

func (c *components) stressAndStrengths(of subject) (law.Law, []model.Group, error) {
	stress, err := law.Parse(c.stress)
	if err != nil {
		return nil, nil, fmt.Errorf("--stress: %w", err)
	}
	strengths, err := c.groups(of)
	return stress, strengths, err
}

// oneParameter reads a call such as clayton(theta=2).
func oneParameter(call notation.Call, name string) (float64, error) {
	values, err := call.Floats(notation.Parameters{Forms: [][]string{{name}}})
	return values[name], err
}

func (c *components) lifetimes(of subject) (life model.Life, err error) {
	if c.quantity != datafile.Life {
		return life, c.errMissing("--life, such as 'weibull(shape=2,scale=1000)', or --components with a column life")
	}
	if life, err = c.uncoupled(of); err != nil || !c.given("copula") {
		return life, err
	}
	copula, err := parseCopula(c.copula)
	if err != nil {
		return life, fmt.Errorf("--copula: %w", err)
	}
	return life.With(copula), nil
}

func (c *components) uncoupled(of subject) (model.Life, error) {
	if !strings.Contains(strings.ToLower(c.life), "multi") {
		groups, err := c.groups(of)
		return model.Lifetimes(groups...), err
	}
	call, err := notation.ParseCall(c.life)
	if err != nil || call.Name != "multipareto" {
		return model.Life{}, errs.Inputf("--life: %q is not a law; multipareto(a=1.5) is the law of all components together, and stands alone", errs.Excerpt(c.life))
	}
	a, err := oneParameter(call, "a")
	if err != nil {
		return model.Life{}, fmt.Errorf("--life: %w", err)
	}
	return model.MultiPareto(a), nil
}

func parseCopula(text string) (model.Copula, error) {
	call, err := notation.ParseCall(text)
	if err != nil {
		return model.Copula{}, err
	}
	build, parameter := model.Clayton, "theta"
	switch call.Name {
	case "clayton":
	case "gumbel":
		build = model.Gumbel
	case "fgm":
		build, parameter = model.FGM, "alpha"
	default:
		return model.Copula{}, errs.Inputf("%q is not a copula; did you mean %s? They are clayton(theta=), gumbel(theta=) and fgm(alpha=)",
			errs.Excerpt(call.Name), errs.Nearest(call.Name, "clayton", "gumbel", "fgm"))
	}
	value, err := oneParameter(call, parameter)
	return build(value), err
}

// floatList parses a flag that lists numbers and sweeps.
func floatList(flag, text string) (values []float64, err error) {
	for part := range strings.SplitSeq(text, ",") {
		exact, err := numbers(part)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		for _, x := range exact {
			value, _ := x.Float64()
			if math.IsInf(value, 0) || value == 0 && x.Sign() != 0 {
				return nil, errs.Inputf("%s: %s is out of range; give numbers between 1e-300 and 1e300", flag, errs.Excerpt(part))
			}
			values = append(values, value)
		}
		if len(values) > notation.MaxSweepSteps+1 {
			return nil, errs.Limitf("%s has more than the limit of %d values; take larger steps", flag, notation.MaxSweepSteps)
		}
	}
	return values, nil
}

func (c *components) timeScenarios(of subject) ([]scenario, error) {
	life, err := c.lifetimes(of)
	if err != nil {
		return nil, err
	}
	if !c.given("t") {
		return nil, errs.Inputf("%s with lifetimes needs the times: give --t 100, --t 1,2,5 or --t 0:10:0.5", c.command.Name())
	}
	times, err := floatList("--t", c.time)
	scenarios := make([]scenario, len(times))
	for i, t := range times {
		scenarios[i] = scenario{[]table.Cell{table.Float(t).Given()}, life.At(t)}
	}
	return scenarios, err
}

// eachLife is eachSubject for the questions about whole lifetimes.
func (c *components) eachLife(typed []string, visit func(of subject, life model.Life) error) error {
	subjects, err := c.session.subjects(typed)
	for i := 0; i < len(subjects) && err == nil; i++ {
		var life model.Life
		if life, err = c.lifetimes(subjects[i]); err == nil {
			err = visit(subjects[i], life)
		}
	}
	return err
}

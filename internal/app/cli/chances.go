package cli

import (
	"fmt"
	"math/big"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/model"
)

// probability parses a number from 0 to 1.
func probability(text string) (*big.Rat, error) {
	x, err := notation.Number(text)
	if err != nil {
		return nil, err
	}
	return x, checkProbability(x, text)
}

func checkProbability(x *big.Rat, text string) error {
	switch {
	case x.Sign() >= 0 && x.Num().Cmp(x.Denom()) <= 0:
		return nil
	case x.Sign() > 0 && x.Cmp(big.NewRat(100, 1)) <= 0 && text[len(text)-1] != '%':
		return errs.Inputf("%s is not a probability; give a number from 0 to 1, or a percentage with its sign, as in 90%%", errs.Excerpt(text))
	}
	return errs.Inputf("%s is not a probability; give a number from 0 to 1", errs.Excerpt(text))
}

func (c *components) chance(x *big.Rat) model.Chance {
	if c.quantity == datafile.P {
		return model.ExactP(x)
	}
	return model.ExactQ(x)
}

func (c *components) chanceScenarios(of subject) ([]scenario, error) {
	if c.keyColumn() != nil {
		return c.identicalScenarios()
	}
	if c.given("burst") {
		return nil, errs.Inputf("--burst needs one chance for all components, or a sweep; it takes no list, file or exchangeable model")
	}
	if notation.IsCall(c.typed()) {
		shared, err := c.exchangeable()
		if err != nil {
			return nil, fmt.Errorf("--%s: %w", c.quantity, err)
		}
		return []scenario{{model: shared}}, nil
	}
	values, err := c.values(of)
	if err != nil {
		return nil, err
	}
	chances := make([]model.Chance, len(values.items))
	for i, value := range values.items {
		x, err := probability(value.Text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", values.place(i), err)
		}
		chances[i] = c.chance(x).Times(max(1, value.Count))
	}
	return []scenario{{model: model.Independent(chances...)}}, nil
}

// numbers parses one number or a sweep.
func numbers(text string) ([]*big.Rat, error) {
	if notation.IsSweep(text) {
		return notation.Sweep(text)
	}
	x, err := notation.Number(text)
	return []*big.Rat{x}, err
}

func (c *components) identicalScenarios() ([]scenario, error) {
	values, err := numbers(c.typed())
	for i := 0; i < len(values) && err == nil; i++ {
		if len(values) == 1 {
			err = checkProbability(values[i], c.typed())
		} else if i == 0 || i == len(values)-1 {
			err = checkProbability(values[i], numeric.FromRat(values[i]).String())
		}
	}
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", c.quantity, err)
	}
	modelOf := func(chance model.Chance) model.Model { return model.Independent(chance) }
	if c.given("burst") {
		burst, err := probability(c.burst)
		if err != nil {
			return nil, fmt.Errorf("--burst: %w", err)
		}
		modelOf = func(chance model.Chance) model.Model { return model.Bursts(chance, model.ExactQ(burst)) }
	}
	scenarios := make([]scenario, len(values))
	for i, x := range values {
		shown := numeric.Chance{P: numeric.FromRat(x), Q: numeric.FromRat(new(big.Rat).Sub(big.NewRat(1, 1), x))}
		scenarios[i] = scenario{[]table.Cell{table.Probability(shown).Given()}, modelOf(c.chance(x))}
	}
	return scenarios, nil
}

func (c *components) exchangeable() (model.Model, error) {
	call, err := notation.ParseCall(c.typed())
	if err != nil {
		return model.Model{}, err
	}
	switch call.Name {
	case "beta":
		shapes, err := call.Floats(notation.Parameters{Forms: [][]string{{"a", "b"}}, Positional: true})
		if c.quantity == datafile.Q {
			return model.Beta(shapes["b"], shapes["a"]), err
		}
		return model.Beta(shapes["a"], shapes["b"]), err
	case "exchangeable":
		moments := make([]*big.Rat, len(call.Arguments))
		for j, argument := range call.Arguments {
			if argument.Key != "" {
				return model.Model{}, errs.Inputf("the values of exchangeable go by position, without %s=, as in exchangeable(9/10,9/11,3/4)", argument.Key)
			}
			if moments[j], err = probability(argument.Value); err != nil {
				return model.Model{}, fmt.Errorf("value %d: %w", j+1, err)
			}
		}
		if c.quantity == datafile.Q {
			return model.ExchangeableFailures(moments...), nil
		}
		return model.Exchangeable(moments...), nil
	}
	return model.Model{}, errs.Inputf("%q is neither a number nor a model; did you mean %s? Give a chance such as 0.9, beta(a,b) or exchangeable(l1,...,ln); a lifetime law goes with --life",
		errs.Excerpt(call.Name), errs.Nearest(call.Name, "beta", "exchangeable"))
}

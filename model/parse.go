package model

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/law"
)

// ParseP reads a model from the chances that its components work. It is one of
//
//	0.9                          the same for all; also 9/10 and 90%
//	10*0.99, 5*0.98              one for each component, with repeat counts
//	beta(9, 1)                   see [Beta]
//	exchangeable(9/10, 9/11)     see [Exchangeable]
func ParseP(text string) (Model, error) {
	return chanceReader{ExactP, Beta, Exchangeable}.parse(text)
}

// ParseQ is [ParseP] for the chances that the components fail.
func ParseQ(text string) (Model, error) {
	beta := func(a, b float64) Model { return Beta(b, a) }
	return chanceReader{ExactQ, beta, ExchangeableFailures}.parse(text)
}

// A chanceReader holds the constructors for the chances of working, or for those of failing.
type chanceReader struct {
	chance       func(*big.Rat) Chance
	beta         func(a, b float64) Model
	exchangeable func(...*big.Rat) Model
}

func (r chanceReader) parse(text string) (Model, error) {
	if notation.IsCall(text) {
		return r.parseCall(text)
	}
	chances, err := r.parseList(text)
	if err != nil {
		return Model{}, err
	}
	return Independent(chances...), nil
}

func (r chanceReader) parseList(text string) ([]Chance, error) {
	return parseList(text, func(item notation.Item) (Chance, error) {
		x, err := notation.Probability(item.Text)
		if item.Count == 0 {
			return r.chance(x), err
		}
		return r.chance(x).Times(item.Count), err
	})
}

func (r chanceReader) parseCall(text string) (Model, error) {
	call, err := notation.ParseCall(text)
	if err != nil {
		return Model{}, err
	}
	switch call.Name {
	case "beta":
		shapes, err := call.Floats(notation.Parameters{Forms: [][]string{{"a", "b"}}, Positional: true})
		return r.beta(shapes["a"], shapes["b"]), err
	case "exchangeable":
		moments, err := parseMoments(call)
		return r.exchangeable(moments...), err
	}
	return Model{}, errs.Inputf("%q is neither a number nor a model; did you mean %s? "+
		"Give a chance such as 0.9, beta(a,b) or exchangeable(l1,...,ln); a lifetime law is not a chance",
		errs.Excerpt(call.Name), errs.Nearest(call.Name, "beta", "exchangeable"))
}

func parseMoments(call notation.Call) ([]*big.Rat, error) {
	moments := make([]*big.Rat, len(call.Arguments))
	for j, argument := range call.Arguments {
		if argument.Key != "" {
			return nil, errs.Inputf("the values of exchangeable go by position, without %s=, "+
				"as in exchangeable(9/10,9/11,3/4)", argument.Key)
		}
		moment, err := notation.Probability(argument.Value)
		if err != nil {
			return nil, fmt.Errorf("value %d: %w", j+1, err)
		}
		moments[j] = moment
	}
	return moments, nil
}

// parseList reads a value for each component, or one for all, which has a Count of 0.
func parseList[T any](text string, parse func(notation.Item) (T, error)) ([]T, error) {
	items, err := notation.PerComponent(text)
	if err != nil {
		return nil, err
	}
	values := make([]T, len(items))
	for i, item := range items {
		values[i], err = parse(item)
		if err != nil && len(items) > 1 {
			err = fmt.Errorf("value %d: %w", i+1, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// ParseGroups reads one law for all components, or a list with repeat counts
// such as "2*exponential(rate=1), weibull(shape=2,scale=9)".
func ParseGroups(text string) ([]Group, error) {
	return parseList(text, func(item notation.Item) (Group, error) {
		parsed, err := law.Parse(item.Text)
		return Group{Count: item.Count, Law: parsed}, err
	})
}

// parseLaws reads independent lifetimes as [ParseGroups] does, or "multipareto(a=1.5)".
func parseLaws(text string) (Life, error) {
	if !strings.Contains(strings.ToLower(text), "multi") {
		groups, err := ParseGroups(text)
		return Lifetimes(groups...), err
	}
	call, err := notation.ParseCall(text)
	if err != nil || call.Name != "multipareto" {
		return Life{}, errs.Inputf("%q is not a law; multipareto(a=1.5) is the law of all components together, "+
			"and stands alone", errs.Excerpt(text))
	}
	a, err := soleParameter(call, "a")
	return MultiPareto(a), err
}

// ParseCopula reads "clayton(theta=2)", "gumbel(theta=1.5)" or "fgm(alpha=0.5)".
func ParseCopula(text string) (Copula, error) {
	call, err := notation.ParseCall(text)
	if err != nil {
		return Copula{}, err
	}
	build, parameter := Clayton, "theta"
	switch call.Name {
	case "clayton":
	case "gumbel":
		build = Gumbel
	case "fgm":
		build, parameter = FGM, "alpha"
	default:
		return Copula{}, errs.Inputf("%q is not a copula; did you mean %s? "+
			"They are clayton(theta=), gumbel(theta=) and fgm(alpha=)",
			errs.Excerpt(call.Name), errs.Nearest(call.Name, "clayton", "gumbel", "fgm"))
	}
	value, err := soleParameter(call, parameter)
	return build(value), err
}

func soleParameter(call notation.Call, name string) (float64, error) {
	values, err := call.Floats(notation.Parameters{Forms: [][]string{{name}}})
	return values[name], err
}

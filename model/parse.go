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
		return parseCall(text, "a chance or a model of chances", r.models())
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

// A callSpelling is a T that is typed as a name with parameters.
type callSpelling[T any] struct {
	// form shows the parameters, as in "clayton(theta=)", and example gives them values for n components.
	form    string
	example func(n int) string
	parse   func(notation.Call) (T, error)
}

func (c callSpelling[T]) name() string {
	name, _, _ := strings.Cut(c.form, "(")
	return name
}

// withOneParameter is the spelling of a constructor that takes a number.
func withOneParameter[T any](name, parameter string, example float64, build func(float64) T) callSpelling[T] {
	return callSpelling[T]{
		form:    fmt.Sprintf("%s(%s=)", name, parameter),
		example: func(int) string { return fmt.Sprintf("%s(%s=%v)", name, parameter, example) },
		parse: func(call notation.Call) (T, error) {
			values, err := call.Floats(notation.Parameters{Forms: [][]string{{parameter}}})
			return build(values[parameter]), err
		},
	}
}

// parseCall reads one of the known spellings. What names their kind, for the error.
func parseCall[T any](text, what string, known []callSpelling[T]) (none T, _ error) {
	call, err := notation.ParseCall(text)
	if err != nil {
		return none, err
	}
	var names, forms []string
	for _, entry := range known {
		if entry.name() == call.Name {
			return entry.parse(call)
		}
		names, forms = append(names, entry.name()), append(forms, entry.form)
	}
	return none, errs.Inputf("%q is not %s; did you mean %s? Give %s",
		errs.Excerpt(call.Name), what, errs.Nearest(call.Name, names...), strings.Join(forms, " or "))
}

func (r chanceReader) models() []callSpelling[Model] {
	return []callSpelling[Model]{{
		form:    "beta(a,b)",
		example: func(int) string { return "beta(9,1)" },
		parse: func(call notation.Call) (Model, error) {
			shapes, err := call.Floats(notation.Parameters{Forms: [][]string{{"a", "b"}}, Positional: true})
			return r.beta(shapes["a"], shapes["b"]), err
		},
	}, {
		form: "exchangeable(l1,...,ln)",
		example: func(n int) string {
			moments := make([]string, n)
			for j := range moments {
				moments[j] = fmt.Sprint("4/", 5+j) // those of beta(4,1)
			}
			return "exchangeable(" + strings.Join(moments, ",") + ")"
		},
		parse: func(call notation.Call) (Model, error) {
			moments, err := parseMoments(call)
			return r.exchangeable(moments...), err
		},
	}}
}

func copulas() []callSpelling[Copula] {
	return []callSpelling[Copula]{
		withOneParameter("clayton", "theta", 2, Clayton),
		withOneParameter("gumbel", "theta", 1.5, Gumbel),
		withOneParameter("fgm", "alpha", 0.5, FGM),
	}
}

// jointLives are the laws of all components together.
func jointLives() []callSpelling[Life] {
	return []callSpelling[Life]{withOneParameter("multipareto", "a", 2.5, MultiPareto)}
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

// parseLaws reads independent lifetimes as [ParseGroups] does, or one of the joint laws.
func parseLaws(text string) (Life, error) {
	for _, entry := range jointLives() {
		if !strings.Contains(strings.ToLower(text), entry.name()) {
			continue
		}
		call, err := notation.ParseCall(text)
		if err != nil || call.Name != entry.name() {
			return Life{}, errs.Inputf("%q is not a law; %s is the law of all components together, and stands alone",
				errs.Excerpt(text), entry.form)
		}
		return entry.parse(call)
	}
	groups, err := ParseGroups(text)
	return Lifetimes(groups...), err
}

// ParseCopula reads "clayton(theta=2)", "gumbel(theta=1.5)" or "fgm(alpha=0.5)".
func ParseCopula(text string) (Copula, error) { return parseCall(text, "a copula", copulas()) }

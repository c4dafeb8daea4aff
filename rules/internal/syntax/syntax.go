// Package syntax parses a set of run rules. It does not know the trials, so a
// word that takes no limit stays a name, be it "heads", "alike" or "rising".
//
//	set   = rule { ("," | "or") rule }
//	rule  = preset | "1" what | K "in a row" what | K "of" M what | K "in total" what | what "then" what ...
//	what  = term { "|" term }
//	term  = ("above" | "below" | "inside" | "outside" | "beyond") X | "between" X "and" Y | name
package syntax

import (
	"math/big"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
)

// A Rule fires when K of the last M trials match its one step, where an M of 0
// is all trials so far. With several steps, it fires when the last trials match them in order.
type Rule struct {
	Text  string
	K, M  int
	Steps []What
}

// A What matches a trial if any of its terms does.
type What []Term

// A Term is a region of the real line, or else a name.
type Term struct {
	Place
	Region Region
	Limits []*big.Rat // ascending
	Name   string
	Quoted bool
}

// Is reports whether the term is this word of the language.
func (t Term) Is(word string) bool { return !t.Quoted && strings.EqualFold(t.Name, word) }

// A Region is the word before a limit. It is empty for a name.
type Region string

// The regions. The last three have two limits, one on each side of 0.
const (
	Above   Region = "above"
	Below   Region = "below"
	Between Region = "between"
	Inside  Region = "inside"
	Outside Region = "outside"
	Beyond  Region = "beyond"
)

// Regions lists their words.
func Regions() []string { return []string{"above", "below", "between", "inside", "outside", "beyond"} }

// MaxTerms limits the terms of a set.
const MaxTerms = 1000

func presets() []string { return []string{"shewhart", "western-electric", "nelson"} }

func preset(name string) string {
	switch strings.ToLower(name) {
	case "shewhart":
		return "1 beyond 3"
	case "western-electric":
		return "1 beyond 3, 2 of 3 beyond 2, 4 of 5 beyond 1, 8 in a row beyond 0"
	case "nelson":
		return "1 beyond 3, 9 in a row beyond 0, 6 in a row rising|falling, 14 in a row alternating, " +
			"2 of 3 beyond 2, 4 of 5 beyond 1, 15 in a row inside 1, 8 in a row outside 1"
	}
	return ""
}

// Parse returns the rules of a set, with those of each preset in its place.
func Parse(text string) (rules []Rule, err error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	for start := 0; len(rules) <= MaxTerms; {
		end := slices.IndexFunc(tokens, func(t token) bool { return t.is(",") || t.is("or") })
		if end >= 0 && joinsTrends(tokens, end) {
			tokens[end].text = "|"
			continue
		}
		if end < 0 {
			end = len(tokens)
		}
		if end == 0 {
			return nil, Place{text, start}.Errorf("a rule is missing; give one such as 8 in a row above 0")
		}
		p := parser{text: text, tokens: tokens[:end]}
		found, err := p.rules()
		if err != nil {
			return nil, err
		}
		rules = append(rules, found...)
		if end == len(tokens) {
			break
		}
		start, tokens = tokens[end].to, tokens[end+1:]
		if len(tokens) > 0 && tokens[0].is("or") { // as in "a, b, or c"
			tokens = tokens[1:]
		}
	}
	if len(Terms(rules)) > MaxTerms {
		return nil, errs.Limitf("the set of rules has more than the limit of %d limits and names", MaxTerms)
	}
	return rules, nil
}

// joinsTrends finds the "or" of "rising or falling", which does not start a rule.
func joinsTrends(tokens []token, at int) bool {
	trend := func(i int) bool {
		return i >= 0 && i < len(tokens) && (tokens[i].is("rising") || tokens[i].is("falling"))
	}
	startsWord := at+2 < len(tokens) && tokens[at+2].is("then")
	return tokens[at].is("or") && trend(at-1) && trend(at+1) && !startsWord
}

// Terms lists the terms of all rules.
func Terms(rules []Rule) (terms []Term) {
	for _, rule := range rules {
		for _, what := range rule.Steps {
			terms = append(terms, what...)
		}
	}
	return terms
}

// A parser reads the tokens of one rule.
type parser struct {
	text   string
	tokens []token
	at     int
}

func (p *parser) done() bool { return p.at >= len(p.tokens) }

func (p *parser) placeOf(i int) Place {
	if i >= len(p.tokens) {
		return Place{p.text, p.tokens[len(p.tokens)-1].to}
	}
	return Place{p.text, p.tokens[i].from}
}

func (p *parser) take(keyword string) bool {
	if p.done() || !p.tokens[p.at].is(keyword) {
		return false
	}
	p.at++
	return true
}

// unknown reports token i, where one of some words belongs.
func (p *parser) unknown(i int, words ...string) error {
	if i >= len(p.tokens) {
		return p.placeOf(i).Errorf("the rule ends too early; go on with %s", strings.Join(words, " or "))
	}
	typed := p.tokens[i].text
	return p.placeOf(i).Errorf("%q is not known here; did you mean %s?", errs.Excerpt(typed), errs.Nearest(typed, words...))
}

func (p *parser) rules() ([]Rule, error) {
	first := p.tokens[0]
	if len(p.tokens) == 1 && !first.quoted && preset(first.text) != "" {
		return Parse(preset(first.text))
	}
	read := p.counted
	if slices.ContainsFunc(p.tokens, func(t token) bool { return t.is("then") }) {
		read = p.word
	} else if !isNumber(first) {
		return nil, p.uncounted()
	}
	rule, err := read()
	if err == nil && !p.done() {
		err = p.leftOver()
	}
	rule.Text = p.typed(0)
	return []Rule{rule}, err
}

// typed returns the text from token i to the end of the rule.
func (p *parser) typed(i int) string { return p.text[p.tokens[i].from:p.tokens[len(p.tokens)-1].to] }

func isNumber(t token) bool {
	_, err := notation.Number(t.text)
	return !t.quoted && !errs.IsInput(err)
}

func (p *parser) word() (rule Rule, err error) {
	for more := true; more; more = p.take("then") {
		what, err := p.what()
		if err != nil {
			return rule, err
		}
		rule.Steps = append(rule.Steps, what)
	}
	return rule, nil
}

func (p *parser) counted() (rule Rule, err error) {
	rule.K, err = p.count()
	if err != nil {
		return rule, err
	}
	rule.M, err = p.window(rule.K)
	if err != nil {
		return rule, err
	}
	what, err := p.what()
	rule.Steps = []What{what}
	return rule, err
}

func (p *parser) count() (int, error) {
	if p.done() {
		return 0, p.unknown(p.at, "a number of trials")
	}
	typed := p.tokens[p.at].text
	count, err := notation.Whole(typed)
	if errs.IsLimit(err) {
		return 0, err
	}
	if err != nil || count < 1 {
		return 0, p.placeOf(p.at).Errorf("%q is not a number of trials; give a whole number from 1 up", errs.Excerpt(typed))
	}
	p.at++
	return count, nil
}

// window reads what follows the count k, and returns Rule.M.
func (p *parser) window(k int) (int, error) {
	switch {
	case p.take("of"):
		m, err := p.count()
		if err == nil && m < k {
			err = p.placeOf(0).Errorf("%d of %d can never be; give the smaller number first", k, m)
		}
		return m, err
	case p.take("in"):
		if p.take("total") {
			return 0, nil
		}
		if !p.take("a") {
			return 0, p.unknown(p.at, "a row", "total")
		}
		if !p.take("row") {
			return 0, p.unknown(p.at, "row")
		}
		return k, nil
	case k == 1:
		return 1, nil
	}
	return 0, p.unclearCount(k)
}

func (p *parser) what() (what What, err error) {
	for more := true; more; more = p.take("|") {
		term, err := p.term()
		if err != nil {
			return nil, err
		}
		what = append(what, term)
	}
	return what, nil
}

func (p *parser) term() (Term, error) {
	place := p.placeOf(p.at)
	if p.done() || p.tokens[p.at].is("|") || p.tokens[p.at].is("then") {
		return Term{}, place.Errorf("what to look for is missing; give a region such as above 2, or an outcome")
	}
	t := p.tokens[p.at]
	p.at++
	alone := p.done() || p.tokens[p.at].is("|") || p.tokens[p.at].is("then")
	if alone || !slices.ContainsFunc(Regions(), t.is) {
		return Term{Place: place, Name: t.text, Quoted: t.quoted}, nil
	}
	region := Region(strings.ToLower(t.text))
	limits, err := p.limits(region)
	return Term{Place: place, Region: region, Limits: limits}, err
}

func (p *parser) limits(region Region) ([]*big.Rat, error) {
	place := p.placeOf(p.at)
	x, err := p.limit()
	switch {
	case err != nil || region == Above || region == Below:
		return []*big.Rat{x}, err
	case region == Between:
		return p.secondLimit(x)
	case x.Sign() < 0:
		return nil, place.Errorf("%s takes a distance from 0; leave out the minus, or use below for one side", region)
	case x.Sign() == 0 && region == Inside:
		return nil, place.Errorf("no point is inside 0; give a greater limit")
	}
	return []*big.Rat{new(big.Rat).Neg(x), x}, nil
}

func (p *parser) secondLimit(first *big.Rat) ([]*big.Rat, error) {
	if !p.take("and") {
		return nil, p.unknown(p.at, "and")
	}
	second, err := p.limit()
	if err != nil {
		return nil, err
	}
	if first.Cmp(second) == 0 {
		return nil, p.placeOf(p.at - 1).Errorf("no point is between equal limits; give two different ones")
	}
	return slices.SortedFunc(slices.Values([]*big.Rat{first, second}), (*big.Rat).Cmp), nil
}

func (p *parser) limit() (*big.Rat, error) {
	if p.done() {
		return nil, p.unknown(p.at, "a limit")
	}
	typed := p.tokens[p.at].text
	if _, err := notation.Float(typed); err != nil {
		return nil, p.placeOf(p.at).Errorf("%v", err)
	}
	p.at++
	return notation.Number(typed)
}

package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/model"
)

// componentFlags say how the components behave.
type componentFlags struct {
	command                                                 *cobra.Command
	p, q, burst, life, copula, stress, strength, file, time string
}

// A flagSet is a kind of component flag that a command takes.
type flagSet int

const (
	chanceFlags flagSet = iota
	lifeFlags
	timeFlag
	stressFlags
	fileFlag
)

// addComponentFlags adds the given kinds, or all if none is given.
func addComponentFlags(c *cobra.Command, sets ...flagSet) *componentFlags {
	f, flags := &componentFlags{command: c}, c.Flags()
	takes := func(set flagSet) bool { return len(sets) == 0 || slices.Contains(sets, set) }
	if takes(chanceFlags) {
		flags.StringVar(&f.p, "p", "", "the `CHANCE` that a component works: 0.9, a list, FROM:TO:STEP, beta(a,b) or exchangeable(...)")
		flags.StringVar(&f.q, "q", "", "the `CHANCE` that it fails, in the same forms")
		flags.StringVar(&f.burst, "burst", "", "the `CHANCE` of failing after a failed neighbour")
	}
	if takes(lifeFlags) {
		flags.StringVar(&f.life, "life", "", "the `LAW` of the lifetimes, such as 'weibull(shape=2,scale=1000)', or a list")
		flags.StringVar(&f.copula, "copula", "", "the `COPULA` of the lifetimes: clayton(theta=), gumbel(theta=) or fgm(alpha=)")
	}
	if takes(timeFlag) {
		flags.StringVar(&f.time, "t", "", "the `TIMES`: 100, or 1,2,5, or FROM:TO:STEP")
	}
	if takes(stressFlags) {
		flags.StringVar(&f.stress, "stress", "", "the `LAW` of one stress on all components")
		flags.StringVar(&f.strength, "strength", "", "the `LAW` of their strengths, or groups such as '2*LAW,1*LAW'")
	}
	if takes(fileFlag) {
		flags.StringVar(&f.file, "components", "", "a CSV or xlsx `FILE` with a row for each component")
	}
	return f
}

// components is the flags with their file, read and checked against each other.
type components struct {
	*componentFlags
	session *session
	rows    *datafile.Components // empty without a file
	// quantity is what was given for each component, by a flag or by the file.
	quantity datafile.Quantity
}

func (f *componentFlags) given(name string) bool { return f.command.Flags().Changed(name) }

func (s *session) readComponents(ctx context.Context, f *componentFlags) (*components, error) {
	c := &components{componentFlags: f, session: s, rows: &datafile.Components{}}
	var sources []string
	if f.given("components") {
		var err error
		if c.rows, err = datafile.ReadComponents(ctx, f.file, s.stdin); err != nil {
			return nil, err
		}
		for _, note := range c.rows.Notes {
			s.note("%s", note)
		}
		if c.quantity = c.rows.Quantity; c.quantity != datafile.NoQuantity {
			sources = append(sources, fmt.Sprintf("the column %s of --components", c.quantity))
		}
	}
	for _, quantity := range []datafile.Quantity{datafile.P, datafile.Q, datafile.Life, datafile.Strength} {
		if f.given(quantity.String()) {
			c.quantity, sources = quantity, append(sources, "--"+quantity.String())
		}
	}
	if len(sources) > 1 {
		return nil, errs.Inputf("%s each say how the components behave; give only one", strings.Join(sources, " and "))
	}
	return c, c.checkCompanions()
}

// checkCompanions refuses a flag that would otherwise be ignored.
func (c *components) checkCompanions() error {
	for _, need := range []struct {
		flag, other string
		met         bool
	}{
		{"burst", "--q or --p, the chance overall", c.quantity == datafile.P || c.quantity == datafile.Q},
		{"copula", "--life, the laws that it joins", c.quantity == datafile.Life},
		{"t", "--life, the law of the lifetimes", c.quantity == datafile.Life},
		{"stress", "--strength, the law of the strengths", c.quantity == datafile.Strength},
	} {
		if c.given(need.flag) && !need.met {
			return errs.Inputf("--%s needs %s", need.flag, need.other)
		}
	}
	if c.quantity == datafile.Strength && !c.given("stress") && c.command.Flag("stress") != nil {
		return errs.Inputf("strengths (--strength) need --stress, the law of the stress on them")
	}
	return nil
}

func (c *components) errMissing(wanted string) error {
	if c.given("components") && c.rows.Quantity == datafile.NoQuantity {
		return errs.Inputf("%q has no column p, q, life or strength; name one so, or give %s", c.file, wanted)
	}
	return errs.Inputf("%s needs to know how the components behave: give %s; see \"consec help components\"", c.command.Name(), wanted)
}

// A listing is the texts given for the components, each for some neighbours, and where each came from.
type listing struct {
	items []notation.Item
	place func(i int) string
}

// values returns what was given for the components of a system. One value
// without a count stands for all, and has a Count of 0.
func (c *components) values(of subject) (listing, error) {
	if c.rows.Quantity != datafile.NoQuantity {
		order, err := c.rowOrder(of)
		items := make([]notation.Item, len(order))
		for i, row := range order {
			items[i] = notation.Item{Count: 1, Text: c.rows.Values[row]}
		}
		return listing{items, func(i int) string { return c.rows.Place(order[i]) }}, err
	}
	flag, text := "--"+c.quantity.String(), c.typed()
	items, _, err := notation.List(text)
	if err != nil {
		return listing{}, fmt.Errorf("%s: %w", flag, err)
	}
	if len(items) > 1 {
		return listing{items, func(i int) string { return fmt.Sprintf("%s, value %d", flag, i+1) }}, nil
	}
	if items[0].Text == strings.TrimSpace(text) {
		items[0].Count = 0
	}
	return listing{items, func(int) string { return flag }}, nil
}

// typed is the text of the flag that gives the quantity.
func (c *components) typed() string { return c.p + c.q + c.life + c.strength }

// A scenario is one model of the components, with the value of p, q or t that picks it, if any.
type scenario struct {
	key   []table.Cell
	model model.Model
}

// keyColumn names the key of the scenarios.
func (c *components) keyColumn() []string {
	switch text := c.typed(); {
	case c.given("t"):
		return []string{"t"}
	case (c.given("p") || c.given("q")) && !strings.ContainsAny(text, ",*("):
		return []string{c.quantity.String()}
	}
	return nil
}

// header is the first columns of a table with a row for each system and scenario, and then the given ones.
func (c *components) header(columns ...string) *table.Table {
	return table.New(slices.Concat([]string{"system"}, c.keyColumn(), columns)...)
}

func (sc scenario) row(of table.Cell, cells ...table.Cell) []table.Cell {
	return slices.Concat([]table.Cell{of}, sc.key, cells)
}

func (c *components) scenarios(of subject) ([]scenario, error) {
	switch c.quantity {
	case datafile.P, datafile.Q:
		return c.chanceScenarios(of)
	case datafile.Life:
		return c.timeScenarios(of)
	case datafile.Strength:
		stress, strengths, err := c.stressAndStrengths(of)
		return []scenario{{model: model.StressStrength(stress, strengths...)}}, err
	}
	if c.command.Flags().Lookup("life") == nil {
		return nil, c.errMissing("--p or --q")
	}
	return nil, c.errMissing("--p or --q, --life with --t, --stress with --strength, or --components")
}

// eachSubject parses the systems, checks the components against all of them, and then visits each.
func (c *components) eachSubject(typed []string, visit func(of subject, scenarios []scenario) error) error {
	subjects, err := c.session.subjects(typed)
	all := make([][]scenario, len(subjects))
	for i := 0; i < len(subjects) && err == nil; i++ {
		all[i], err = c.scenarios(subjects[i])
	}
	for i := 0; i < len(subjects) && err == nil; i++ {
		err = visit(subjects[i], all[i])
	}
	return err
}

func modelsOf(scenarios []scenario) []model.Model {
	models := make([]model.Model, len(scenarios))
	for i, sc := range scenarios {
		models[i] = sc.model
	}
	return models
}

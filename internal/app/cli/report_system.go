package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/report"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/core/structure"
)

// maxSpelling is the most bytes of an expression or a model that a report spells out.
const maxSpelling = 1000

func (r *reporter) title() string {
	if r.isExpression() {
		return errs.Excerpt(r.of.label.String())
	}
	return r.of.String()
}

func (r *reporter) isExpression() bool { return r.structure.Traits().Layout == structure.Free }

func (r *reporter) summary() string {
	if r.isExpression() {
		return "A system that " + r.of.Meaning() + "."
	}
	return "This is " + r.of.Meaning() + "."
}

func (r *reporter) systemSections(ctx context.Context) ([]report.Section, error) {
	about := topic{
		title:    "The system",
		text:     "Fewest failures is the least number of failed components that can stop it. Most failures is the most that it can survive, if they are best placed.",
		question: "describe",
		table:    report.Table{Hide: []string{"meaning", "dual"}},
	}
	if !r.isExpression() {
		about.prepare = r.drawRow
		return r.sections(ctx, about)
	}
	diagram := topic{title: "Block diagram", question: "describe", flags: []string{"--list", "cuts"}, drawnOnly: true,
		prepare: func(ctx context.Context, t *topic) error {
			sets, err := r.of.MinimalCuts(ctx)
			t.drawing = report.CutSets{Sets: sets, Name: r.called.text}
			return err
		}}
	if spelling := r.of.String(); spelling != r.title() && len(spelling) <= maxSpelling {
		about.text = "In full it is " + spelling + ". " + about.text
	}
	return r.sections(ctx, about, diagram)
}

// drawRow shows the pattern that the family is named for. The failures that stop the :F system, side by side, always form it.
func (r *reporter) drawRow(ctx context.Context, t *topic) (err error) {
	traits, failing := r.structure.Traits(), r.of.System
	row := report.Row{Size: r.of.Size(), Ring: traits.Layout == structure.Ring, Good: strings.HasSuffix(r.of.String(), ":G")}
	if row.Good {
		failing = failing.Dual()
	}
	row.Marked, _, err = failing.FailureRange(ctx)
	if row.Span = row.Marked; traits.Window != nil && row.Marked > 1 {
		row.Span = traits.Window.M
	}
	t.drawing = row
	return err
}

func (r *reporter) componentSections(context.Context) ([]report.Section, error) {
	section := report.Section{Title: "The components", Text: r.modelText(), Notes: r.session.notes}
	if r.given.given("components") {
		rows, err := r.fileTable()
		if err != nil {
			return nil, err
		}
		section.Tables = append(section.Tables, report.Table{Table: rows})
	}
	if r.given.typed() != "" {
		values, err := r.given.values(r.of)
		if err != nil {
			return nil, err
		}
		section.Tables = append(section.Tables, report.Table{Table: r.flagTable(values)})
	}
	return []report.Section{section}, nil
}

func (r *reporter) modelText() string {
	c := r.given
	switch {
	case c.quantity == datafile.NoQuantity:
		return "No chances or lifetimes were given, so this report is on the structure alone."
	case c.quantity == datafile.Strength:
		return fmt.Sprintf("One random stress, with the law %s, acts on all components. Each works if its own strength, independent of the others, is greater.", c.stress)
	case c.given("copula"):
		return fmt.Sprintf("The lifetimes have the laws below, and depend on each other through the survival copula %s. Nothing is repaired.", c.copula)
	case r.isMultiPareto():
		return "The lifetimes depend on each other, and together have the multivariate Pareto law. Nothing is repaired."
	case c.quantity == datafile.Life:
		return "The lifetimes are independent, with the laws below. Nothing is repaired."
	case c.given("burst"):
		return fmt.Sprintf("Failures come in bursts, as a stationary Markov chain along the line: after a failed neighbour a component fails with the chance %s. "+
			"Overall it works with the chance p, or fails with q.", c.burst)
	case notation.IsCall(c.typed()):
		return "The components are exchangeable: they depend on each other, all in the same way. The model is of p, the chance of working, or of q, that of failing."
	}
	return "The components fail independently. Each works with its chance p, or fails with its chance q."
}

func (r *reporter) isMultiPareto() bool {
	call, err := notation.ParseCall(r.given.life)
	return err == nil && call.Name == "multipareto"
}

// fileTable lists the rows of --components in the order of the system.
func (r *reporter) fileTable() (*table.Table, error) {
	rows := r.given.rows
	headings, columns := []string{"component"}, [][]string{}
	for i, column := range [][]string{rows.Names, rows.Types, rows.Values} {
		if column != nil {
			headings, columns = append(headings, []string{"name", "type", rows.Quantity.String()}[i]), append(columns, column)
		}
	}
	t := table.New(headings...)
	order, err := r.given.rowOrder(r.of)
	for i, row := range order {
		cells := []table.Cell{names{of: r.of}.cell(i + 1)}
		for _, column := range columns {
			cells = append(cells, table.Text(column[row]))
		}
		t.Add(cells...)
	}
	return t, err
}

// flagTable lists the values of a flag, each with the components that it stands for.
func (r *reporter) flagTable(values listing) *table.Table {
	t, last := table.New("components", r.given.quantity.String()), 0
	for _, value := range values.items {
		first := last + 1
		which := fmt.Sprintf("all %d", r.of.Size())
		if last += value.Count; value.Count == 1 {
			which = r.called.text(first)
		} else if value.Count > 1 {
			which = r.called.text(first) + " to " + r.called.text(last)
		}
		text := value.Text
		if len(text) > maxSpelling {
			text = errs.Excerpt(text)
		}
		t.Add(table.Text(which), table.Text(text))
	}
	return t
}

package cli

import (
	"fmt"
	"strings"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/core/expression"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

// A subject is a system with the cell that names it in a table.
type subject struct {
	system.System
	label table.Cell
}

// subjects parses all the systems before any work begins.
func (s *session) subjects(typed []string) ([]subject, error) {
	subjects := make([]subject, len(typed))
	for i, text := range typed {
		var err error
		if path, inFile := strings.CutPrefix(text, "@"); inFile {
			subjects[i], err = s.subjectIn(path)
		} else if subjects[i].System, err = system.Parse(text); err == nil {
			subjects[i].label = s.systemCell(subjects[i].String())
		}
		if err != nil {
			return nil, err
		}
	}
	return subjects, nil
}

func (s *session) subjectIn(path string) (subject, error) {
	text, err := datafile.ReadText(path, s.stdin, expression.MaxText)
	if err != nil {
		return subject{}, err
	}
	parsed, err := system.Parse(text)
	if err != nil {
		return subject{}, fmt.Errorf("%s: %w", path, err)
	}
	return subject{parsed, table.Text("@" + path)}, nil
}

// systemCell shortens a long expression in the formats that are for reading.
func (s *session) systemCell(spelling string) table.Cell {
	if s.format != table.FormatCSV && s.format != table.FormatJSON && strings.Contains(spelling, "(") {
		spelling = errs.Excerpt(spelling)
	}
	return table.Text(spelling)
}

func number(x consec.Number) table.Cell { return table.Number(numeric.Wide(x)) }

// chanceCells returns the cells of a reliability and its unreliability.
func chanceCells(r reliability.Result) []table.Cell {
	chance := numeric.Chance{P: numeric.Wide(r.Reliability), Q: numeric.Wide(r.Unreliability)}
	return []table.Cell{table.Probability(chance), table.Probability(chance.Swap())}
}

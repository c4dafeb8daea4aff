package datafile

import (
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// role is what a header says about a column of life data.
type role int

const (
	roleNone  role = iota
	roleLabel      // names or numbers the units
	roleTime
	roleStart
	roleEnd
	roleCount
	roleState
)

func roleOf(key string) role {
	switch key {
	case "id", "unit", "unitid", "unitno", "serial", "serialno", "serialnumber", "sn", "no", "nr", "name", "item", "index", "system":
		return roleLabel
	case "time", "times", "hours", "cycles":
		return roleTime
	case "start", "starttime":
		return roleStart
	case "end", "endtime":
		return roleEnd
	case "count", "counts", "quantity", "qty", "frequency", "freq", "numberinstate":
		return roleCount
	case "state", "status", "event", "failed", "censored", "censor", "censoring", "cens", "suspended":
		return roleState
	}
	return roleNone
}

// lifeColumns is where a sheet keeps each part of a record. Plain times are a start without an end.
type lifeColumns struct {
	*sheet
	start, end, count, system int
	states                    []*stateColumn
	numbers                   *numbers
}

func (s *sheet) withRole(wanted role) (found []int) {
	for column, h := range s.header {
		if roleOf(h.key) == wanted {
			found = append(found, column)
		}
	}
	return found
}

func (s *sheet) lifeColumns(censored string) (l *lifeColumns, err error) {
	if len(s.header)*len(s.data) > MaxCells {
		return nil, errs.Limitf("%s has more than the limit of %d cells: drop the columns that are not needed", s.name, MaxCells)
	}
	l = &lifeColumns{sheet: s, system: s.systemColumn()}
	if l.count, err = s.only("counts", s.withRole(roleCount)); err != nil {
		return nil, err
	}
	if err = l.findTimes(); err != nil {
		return nil, err
	}
	l.numbers = s.numbersIn(l.start, l.end, l.count)
	return l, l.findStates(censored)
}

// systemColumn finds the systems that the simulate command writes, as opposed to ids such as "line 7".
func (s *sheet) systemColumn() int {
	for _, column := range s.columns("system") {
		first := strings.ToLower(s.cell(s.data[0], column))
		if strings.HasSuffix(first, ":f") || strings.HasSuffix(first, ":g") || strings.Contains(first, "(") || strings.Contains(first, "@") {
			return column
		}
	}
	return noColumn
}

// tally returns how many cells of a column pass a test, and how many are not blank.
func (s *sheet) tally(column int, test func(cell string) bool) (passed, filled int) {
	for _, r := range s.data {
		if cell := s.cell(r, column); !isBlank(cell) {
			if filled++; test(cell) {
				passed++
			}
		}
	}
	return passed, filled
}

func (s *sheet) lacksNumbers(column int) bool {
	numbers, _ := s.tally(column, isNumber)
	return numbers == 0
}

func (l *lifeColumns) findTimes() (err error) {
	times, starts, ends := l.withRole(roleTime), l.withRole(roleStart), l.withRole(roleEnd)
	l.end = noColumn
	switch {
	case times != nil:
		// Dates or clock times may stand beside the column that matters.
		rivals := slices.Concat(times, starts, ends)
		if len(rivals) > 1 {
			rivals = slices.DeleteFunc(rivals, l.lacksNumbers)
		}
		if len(rivals) == 0 || !slices.Contains(times, rivals[0]) {
			rivals = append(times[:1], rivals...)
		}
		l.start, err = l.only("times", rivals)
	case starts == nil && ends == nil:
		l.start, err = l.unnamedTimes()
	case starts == nil:
		err = l.missing("start", "inspections need both start and end; exact times go under time")
	case ends == nil:
		err = l.missing("end", "inspections need both start and end; exact times go under time")
	default:
		if l.start, err = l.only("starts", starts); err == nil {
			l.end, err = l.only("ends", ends)
		}
	}
	return err
}

// unnamedTimes returns the only column that can hold the times.
func (l *lifeColumns) unnamedTimes() (int, error) {
	rivals := slices.DeleteFunc(l.withRole(roleNone), l.lacksNumbers)
	if len(rivals) > 1 {
		rivals = slices.DeleteFunc(rivals, l.holdsFlags)
	}
	switch len(rivals) {
	case 0:
		return noColumn, l.missing("time", "head the column of times with time, hours or cycles")
	case 1:
		return rivals[0], nil
	}
	return noColumn, errs.Inputf("%s has numbers in %s, and no header says which are the times: name the columns, as in time,state,count or start,end", l.name, l.labels(rivals))
}

func (l *lifeColumns) findStates(censored string) error {
	columns := l.withRole(roleState)
	if columns == nil {
		columns = slices.DeleteFunc(l.withRole(roleNone), func(column int) bool {
			return column == l.start || !l.mayHoldStates(column) && (isFlag(censored) || !l.holds(column, censored))
		})
		if _, err := l.only("states", columns); err != nil {
			return err
		}
	} else if slices.ContainsFunc(columns, l.mayHoldStates) {
		// Beside a true column of states, "state" may be Texas.
		columns = slices.DeleteFunc(columns, func(column int) bool { return !l.mayHoldStates(column) })
	}
	if len(columns) == 0 && censored != "" {
		return errs.Inputf("%s has no column of states for --censored %s to apply to: head one with state, or leave the flag out", l.name, errs.Excerpt(censored))
	}
	for _, column := range columns {
		l.states = append(l.states, l.stateColumn(column, censored))
	}
	return nil
}

// describe says how each column was taken.
func (l *lifeColumns) describe() string {
	parts := []string{"times in " + l.label(l.start)}
	if l.end != noColumn {
		parts[0] = "intervals from " + l.label(l.start) + " to " + l.label(l.end)
	}
	used := []int{l.start, l.end, l.count, l.system}
	for _, states := range l.states {
		parts, used = append(parts, states.describe()), append(used, states.column)
	}
	if l.count != noColumn {
		parts = append(parts, "counts in "+l.label(l.count))
	}
	var ignored []int
	for column := range l.header {
		if !slices.Contains(used, column) && slices.ContainsFunc(l.data, func(r row) bool { return l.cell(r, column) != "" }) {
			ignored = append(ignored, column)
		}
	}
	if ignored != nil {
		parts = append(parts, "ignored: "+l.labels(ignored))
	}
	return strings.Join(parts, "; ")
}

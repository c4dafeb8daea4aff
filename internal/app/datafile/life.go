package datafile

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/consec/consec/estimate"
	"github.com/consec/consec/internal/base/notation"
)

// MaxUnits is the most units that the counts of life data may add up to.
const MaxUnits = 1e15

// LifeData is the records of a file, without those whose count is 0.
type LifeData struct {
	Records               []estimate.Record
	Failures, Suspensions int // sums of counts
	// Summary tells the user these two numbers, and how each column was taken.
	Summary string
}

// LifeOptions settles what a file of life data leaves open.
type LifeOptions struct {
	Sheet    string
	Censored string // the state that marks a suspension, such as "0"
}

// Life reads times or intervals, with optional states and counts.
func (f File) Life(ctx context.Context, options LifeOptions) (*LifeData, error) {
	s, err := f.table(ctx, schema{
		sheet:      options.Sheet,
		knows:      func(key string) bool { return roleOf(key) > roleLabel },
		example:    "such as time, or time,state,count, or start,end",
		headerless: true,
	})
	if err != nil {
		return nil, err
	}
	l, err := s.lifeColumns(strings.ToLower(trim(options.Censored)))
	if err != nil {
		return nil, err
	}
	life := &LifeData{Records: make([]estimate.Record, 0, len(s.data))}
	for _, r := range s.data {
		record, err := l.record(r)
		if err != nil {
			return nil, err
		}
		if life.add(record); life.Failures+life.Suspensions > MaxUnits {
			return nil, s.refuse(r, l.count, "brings the counts past %g units: check that the column holds counts", float64(MaxUnits))
		}
	}
	life.Summary = fmt.Sprintf("read %s and %s from %s (%s)", notation.Plural(life.Failures, "failure"), notation.Plural(life.Suspensions, "suspension"), s.name, l.describe())
	return life, nil
}

func (d *LifeData) add(record estimate.Record) {
	if math.IsInf(record.To, 1) {
		d.Suspensions += record.Count
	} else {
		d.Failures += record.Count
	}
	if record.Count > 0 {
		d.Records = append(d.Records, record)
	}
}

func (l *lifeColumns) record(r row) (record estimate.Record, err error) {
	if err := l.checkSystem(r); err != nil {
		return record, err
	}
	if l.end == noColumn {
		record.From, err = l.time(r, l.start)
		record.To = record.From
	} else {
		record, err = l.interval(r)
	}
	if err != nil {
		return record, err
	}
	switch state, err := l.state(r); {
	case err != nil:
		return record, err
	case state == suspended && record.To == record.From:
		record.To = math.Inf(1)
	case state != unknown && (state == suspended) != math.IsInf(record.To, 1):
		return record, l.refuse(r, l.states[0].column, "contradicts the end %q: a suspension has an open end and a failure has not", l.cell(r, l.end))
	}
	record.Count, err = l.units(r)
	return record, err
}

func (l *lifeColumns) checkSystem(r row) error {
	if first := l.data[0]; l.system != noColumn && l.cell(r, l.system) != l.cell(first, l.system) {
		return l.refuse(r, l.system, "is not the system of row %d, and a fit takes the lifetimes of one: keep the rows of one system, or rename the column if it only names units", first.number)
	}
	return nil
}

func (l *lifeColumns) time(r row, column int) (float64, error) {
	t, err := l.numbers.at(r, column)
	if t < 0 {
		return 0, l.refuse(r, column, "is a negative time: correct it, and mark any suspension with S in a state column")
	}
	return t, err
}

func isOpenEnd(cell string) bool {
	return isBlank(cell) || slices.Contains([]string{"inf", "+inf", "infinity", "∞"}, strings.ToLower(cell))
}

func (l *lifeColumns) interval(r row) (record estimate.Record, err error) {
	record.To = math.Inf(1)
	open := isOpenEnd(l.cell(r, l.end))
	if open || !isBlank(l.cell(r, l.start)) {
		if record.From, err = l.time(r, l.start); err != nil || open {
			return record, err
		}
	}
	if record.To, err = l.time(r, l.end); err == nil && record.To < record.From {
		err = l.refuse(r, l.end, "is before the start, %v: correct one of them, or leave the end empty for a suspension", record.From)
	}
	return record, err
}

// state is unknown if the file has no states. Where several columns give them, they must agree.
func (l *lifeColumns) state(r row) (agreed state, err error) {
	for i, states := range l.states {
		state, err := states.at(r)
		if err != nil {
			return unknown, err
		}
		if i > 0 && state != agreed {
			return unknown, l.refuse(r, states.column, "contradicts %s: correct it, or keep only one column of states", l.label(l.states[0].column))
		}
		agreed = state
	}
	return agreed, nil
}

func (l *lifeColumns) units(r row) (int, error) {
	if l.count == noColumn {
		return 1, nil
	}
	count, err := l.numbers.at(r, l.count)
	if err == nil && (count < 0 || count != math.Floor(count)) {
		err = l.refuse(r, l.count, "is not a count: write a whole number, 0 or more")
	}
	return int(min(count, MaxUnits+1)), err
}

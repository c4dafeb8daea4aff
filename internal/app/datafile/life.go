package datafile

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/consec/consec/estimate"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
)

// MaxUnits is the most units that the counts of life data may add up to.
const MaxUnits = 1e15

// LifeOptions settles what a file of life data leaves open. Each field is the flag of the same name.
type LifeOptions struct {
	Sheet   string
	Decimal DecimalMark
	// These name columns by header, letter or number. Time may name two, as "START,END"; the others may be "none".
	Time, State, Count, Entry string
	// Censored and Failed list the states that mark suspensions and failures, such as "0" or "lost,alive".
	Censored, Failed string
	// AsOf is the date up to which units without a date of failure have run.
	AsOf  string
	Dates DateOrder
}

// LifeData is the records of a file, without those whose count is 0.
type LifeData struct {
	Records               []estimate.Record
	Failures, Suspensions int // sums of counts
	// Summary tells the user these two numbers, and how each column was taken.
	Summary string
	// Notes tell the user which rows and sheets were left out.
	Notes []string
}

// Life reads times, intervals or dates, with optional states, counts and ages at entry.
func (f File) Life(ctx context.Context, options LifeOptions) (*LifeData, error) {
	named := slices.Concat(strings.Split(options.Time, ","), []string{options.State, options.Count, options.Entry})
	want := schema{
		knows: func(h heading) bool {
			return namesLifeColumn(h) || slices.ContainsFunc(named, func(name string) bool { return len(name) > 1 && keyOf(name) == h.key })
		},
		essential:  func(h heading) bool { return slices.Contains([]role{roleTime, roleStart, roleEnd, roleDate}, h.role()) },
		example:    "such as time, or time,state,count, or start,end",
		headerless: true,
		sheet:      options.Sheet,
		decimal:    options.Decimal,
	}
	return readTable(ctx, f, want, func(s *sheet) (*LifeData, error) { return s.life(ctx, options) })
}

func (s *sheet) life(ctx context.Context, options LifeOptions) (*LifeData, error) {
	l, err := s.lifeColumns(options)
	if err != nil {
		return nil, err
	}
	if err := l.checkDateOptions(); err != nil {
		return nil, err
	}
	life := &LifeData{Records: make([]estimate.Record, 0, len(s.data))}
	for i, r := range l.rowsOfRecords() {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := l.addRow(life, r); err != nil {
			return nil, err
		}
	}
	life.Notes = s.notes
	life.Summary = fmt.Sprintf("read %s and %s from %s (%s)",
		notation.Plural(life.Failures, "failure"), notation.Plural(life.Suspensions, "suspension"), s.name, l.describe())
	return life, nil
}

func (l *lifeColumns) checkDateOptions() error {
	switch {
	case l.calendar == nil && l.options.AsOf != "":
		return errs.Inputf("%s: the times do not come from dates, so --as-of does not apply: leave it out, or %s", l.name, nameTheDates)
	case l.calendar != nil && l.states == nil:
		return l.calendar.checkEnds(l.options)
	}
	return nil
}

// rowsOfRecords lets the columns that the user named end before others do, as samples side by side do.
func (l *lifeColumns) rowsOfRecords() []row {
	rows := l.data
	for l.options.Time != "" && len(rows) > 1 && !slices.ContainsFunc(l.allColumns(), func(column int) bool {
		return l.taken[column] && l.cell(rows[len(rows)-1], column) != ""
	}) {
		rows = rows[:len(rows)-1]
	}
	if len(rows) < len(l.data) {
		l.note("the columns that were read end in row %d, and others go on", rows[len(rows)-1].number)
	}
	return rows
}

func (l *lifeColumns) addRow(life *LifeData, r row) error {
	if first := l.data[0]; l.cell(r, l.system) != l.cell(first, l.system) {
		return l.refuse(r, l.system, "is not the system of row %d, and a fit takes the lifetimes of one: keep the "+
			"rows of one system, or rename the column if it only names units", first.number)
	}
	for _, s := range l.series {
		if l.leavesOut(r, s) {
			continue
		}
		record, err := l.record(r, s)
		if err != nil {
			return err
		}
		life.add(record)
		if life.Failures+life.Suspensions > MaxUnits {
			return errs.Limitf("%s: the counts add up to more than the limit of %g units: check that the column holds counts",
				l.place(r, s.count), float64(MaxUnits))
		}
	}
	return nil
}

// leavesOut reports whether a row has nothing for one of several series.
func (l *lifeColumns) leavesOut(r row, s series) bool {
	count := l.cell(r, s.count)
	if l.isList() {
		return isBlank(l.cell(r, s.start)) && isBlank(count)
	}
	return len(l.series) > 1 && (isBlank(count) || count == "0")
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

func (l *lifeColumns) record(r row, s series) (record estimate.Record, err error) {
	stated, err := l.state(r)
	stated = cmp.Or(s.state, stated)
	switch {
	case err != nil:
	case l.calendar != nil:
		record, err = l.calendar.record(r, stated)
	case s.end == noColumn:
		record, err = l.point(r, s.start, stated)
	default:
		record, err = l.interval(r, s, stated)
	}
	if err != nil {
		return record, err
	}
	if l.entry != noColumn {
		if record.Entry, err = l.ageAtEntry(r, record); err != nil {
			return record, err
		}
	}
	record.Count, err = l.units(r, s.count)
	return record, err
}

// state is unstated if the file has no states. Of several columns, which agree, the one that says most counts.
func (l *lifeColumns) state(r row) (stated state, err error) {
	for _, states := range l.states {
		one, err := states.at(r)
		if err != nil {
			return unstated, err
		}
		stated = max(stated, one)
	}
	return stated, nil
}

func (l *lifeColumns) time(text string, r row, column int) (float64, error) {
	if hours, ok := parseDuration(text); ok {
		if strings.Count(text, ":") == 1 && strings.Contains(strings.ToLower(l.header[column].text), "m:s") {
			return hours / 60, nil
		}
		return hours, nil
	}
	t, err := l.times.parse(text, r, column)
	if t < 0 {
		return 0, l.refuse(r, column, "is a negative time: correct it, and mark any suspension with S in a state column")
	}
	return t, err
}

// point is the record of a row with one time.
func (l *lifeColumns) point(r row, column int, stated state) (estimate.Record, error) {
	text, marked := cutCensoringMark(l.cell(r, column))
	t, err := l.time(text, r, column)
	switch {
	case err != nil:
		return estimate.Record{}, err
	case marked != unstated && stated != unstated && (marked == suspended) != (stated == suspended):
		return estimate.Record{}, l.refuse(r, column, "contradicts the state of its row: correct one of them")
	}
	return l.recordAt(r, column, t, cmp.Or(marked, stated))
}

func (s *sheet) recordAt(r row, column int, t float64, stated state) (estimate.Record, error) {
	switch stated {
	case suspended:
		return estimate.SuspendedAt(t), nil
	case failedBefore:
		return estimate.FailedBetween(0, t), nil
	case failedBetween:
		return estimate.Record{}, s.refuse(r, column, "is the only time of a failure within an interval: "+
			"name the columns of both ends, as in --time START,END")
	}
	return estimate.FailedAt(t), nil
}

func isOpenEnd(cell string) bool {
	if isBlank(cell) || isDigit(cell[0]) {
		return cell == "" || !isDigit(cell[0])
	}
	return wordList(" inf +inf infinity +infinity infinite ∞ +∞ open + ").has(strings.ToLower(cell)) || stateOf(code(cell)) == suspended
}

func isOpenStart(cell string) bool {
	return isBlank(cell) || strings.EqualFold(cell, "-inf") || strings.EqualFold(cell, "none")
}

// interval is the record of a row with a start and an end, either of which may be open.
func (l *lifeColumns) interval(r row, s series, stated state) (estimate.Record, error) {
	openStart, openEnd := isOpenStart(l.cell(r, s.start)), isOpenEnd(l.cell(r, s.end))
	from, to := 0.0, math.Inf(1)
	var errFrom, errTo error
	if !openStart || openEnd {
		from, errFrom = l.time(l.cell(r, s.start), r, s.start)
	}
	if !openEnd {
		to, errTo = l.time(l.cell(r, s.end), r, s.end)
	}
	switch {
	case errFrom != nil || errTo != nil:
		return estimate.Record{}, cmp.Or(errFrom, errTo)
	case to < from:
		return estimate.Record{}, l.refuse(r, s.end, "is before the start, %v: correct one of them, or leave the end empty for a suspension", from)
	case stated == failedBefore && openEnd:
		return estimate.FailedBetween(0, from), nil
	case stated == failedBefore && (from == 0 || from == to):
		return estimate.FailedBetween(0, to), nil
	case stated == suspended && !openEnd && (openStart || from == to || s.state == suspended || l.header[s.start].isLastInspection()):
		return estimate.SuspendedAt(to), nil
	case stated == unstated, stated != failedBefore && (stated == suspended) == openEnd:
		return estimate.FailedBetween(from, to), nil
	case s.state == failed:
		return estimate.Record{}, l.refuse(r, s.count, "counts failures in an interval with no end: fill in the end")
	}
	return estimate.Record{}, l.refuse(r, l.states[0].column, "contradicts the interval from %v to %v: a suspension has "+
		"an open end and a failure has not. If the unit was watched from the one to the other, give --entry %s --time %s",
		from, to, l.flagValue(s.start), l.flagValue(s.end))
}

func (l *lifeColumns) ageAtEntry(r row, record estimate.Record) (float64, error) {
	if isBlank(l.cell(r, l.entry)) {
		return 0, nil
	}
	entry, err := l.time(l.cell(r, l.entry), r, l.entry)
	if err == nil && entry > record.From && (entry >= record.To || math.IsInf(record.To, 1)) {
		err = l.refuse(r, l.entry, "is after the unit's time, but both must be ages since it was new: correct it, or give --entry none")
	}
	return entry, err
}

func (l *lifeColumns) units(r row, column int) (int, error) {
	if column == noColumn {
		return 1, nil
	}
	count, err := l.counts.at(r, column)
	if err == nil && (count < 0 || count != math.Floor(count)) {
		err = l.refuse(r, column, "is not a count: write a whole number, 0 or more, or give --count none")
	}
	return int(min(count, MaxUnits+1)), err
}

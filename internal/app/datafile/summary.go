package datafile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// A summary is a row that is worked out from the rows above it. It is left out
// only if that is certain, and refused if it is likely:
//
//	A,100
//	B,250
//	Total,350   the label and the sum agree: left out
//	Max,250     a label, below another summary: left out
//
// "Total,999" at the foot would be refused, and "Max,730" read as a unit named Max.
type summary int

const (
	noSummary summary = iota
	sumSummary
	meanSummary
	otherSummary // a median, say
	weakSummary  // "min", "max" or "count", which may also be names
)

// summaryLabel reads a cell such as "Total hours" or "Std. dev.".
func summaryLabel(cell string) summary {
	const (
		sums   wordList = " total totals subtotal sum summe gesamt somme totale suma totaal summa итого 合计 合計 "
		means  wordList = " mean average avg mittelwert durchschnitt moyenne promedio media "
		others wordList = " median std stdev stddev sd deviation variance mtbf mttf summary statistics "
		weak   wordList = " min max minimum maximum count n range "
		rest            = timeWords + unitWords + " grand sub overall all of in the to number no units failures" +
			" failure standard dev test sample value operating running stress strength system reliability "
	)
	if cell == "" || len(cell) > 40 || hasLeadingDigit(cell) || isDigit(cell[len(cell)-1]) {
		return noSummary
	}
	words := parseHeading(cell).words
	if !(sums + means + others + weak + rest).hasAll(words) || slices.Contains(words, "failure") && len(words) == 2 {
		return noSummary
	}
	for i, list := range []wordList{sums, means, others, weak} {
		if list.hasAny(words) {
			return sumSummary + summary(i)
		}
	}
	return noSummary
}

// labelOf returns the kind of summary that a row says it is. A label with its own number, to the
// right of the table's numbers, belongs to a block of statistics beside the table.
func (s *sheet) labelOf(r row, met map[string]summary) (kind summary, label string) {
	numbers := false
	for column := range r.width() {
		cell := s.cell(r, column)
		if hasLeadingDigit(cell) || len(cell) < 2 && cell != "n" && cell != "N" || isDigit(cell[len(cell)-1]) {
			numbers = numbers || hasLeadingDigit(cell)
			continue
		}
		kind, known := met[cell]
		if !known {
			kind = summaryLabel(cell)
		}
		if !known && len(met) < maxCodes {
			met[cell] = kind
		}
		beside := numbers && isNumber(s.cell(r, column+1)) && s.header[column+1].text == ""
		if kind != noSummary && !beside {
			return kind, cell
		}
	}
	return noSummary, ""
}

// leaveOutSummaries takes totals and footnotes out of the data.
func (s *sheet) leaveOutSummaries() error {
	var left []row
	met := make(map[string]summary)
	kept, block := s.data[:0], 0 // block is where the rows since the last summary start
	foot := s.footStart(met)
	for i, r := range s.data {
		kind, label := s.labelOf(r, met)
		follows := left != nil && block == len(kept) && kind != noSummary
		switch {
		case kind == noSummary && !s.stored.summaries && i < foot:
		case follows, s.isFormulaSummary(r), s.sumsUp(r, kind, kept[block:]), s.sumsUp(r, kind, kept),
			i >= foot && s.isFootnote(r, kept):
			left, block = append(left, r), len(kept)
			continue
		case len(kept) > 0 && s.mayBeSummary(r, kind, label, i >= foot, kept):
			return errs.Inputf("%s, row %d: %q looks like a total or other summary of the rows above: delete the row, "+
				"or if it is data, rename it or move it up", s.name, r.number, s.excerpt(r))
		}
		kept = append(kept, r)
	}
	if s.data = kept; len(kept) == 0 {
		return errs.Inputf("%s has only summaries below its header: add a row for each value", s.name)
	}
	if left != nil {
		s.note("left out as a total, summary or footnote: %s", listOf(left, "; ", func(r row) string {
			return "row " + strconv.Itoa(int(r.number)) + ", " + strconv.Quote(s.excerpt(r))
		}))
	}
	return nil
}

// footStart returns where the last row starts, with the labelled rows and the remarks right above it.
func (s *sheet) footStart(met map[string]summary) int {
	start := len(s.data) - 1
	for ; start > 0; start-- {
		kind, _ := s.labelOf(s.data[start], met)
		if kind == noSummary && slices.ContainsFunc(s.cells(s.data[start]), isValue) {
			break
		}
	}
	return start
}

// isFootnote is true of a lone sentence that an empty row sets apart from the table.
func (s *sheet) isFootnote(r row, above []row) bool {
	cells := s.filledCells(r)
	if len(cells) > 1 || len(above) == 0 || !isApart(r, above) || hasLeadingDigit(cells[0]) || strings.Contains(cells[0], "=") {
		return false
	}
	words := wordsOf(cells[0])
	long := len(words) > 3 || len(words) > 1 && strings.Contains(cells[0], ":")
	return long && !(hasDigit(cells[0]) && (suspensionWords + workingWords).hasAny(words))
}

func isApart(r row, above []row) bool { return r.number > above[len(above)-1].number+1 }

func (s *sheet) hasStateWord(r row) bool {
	return slices.ContainsFunc(s.cells(r), func(cell string) bool {
		return stateOf(code(cell)) >= failed && summaryLabel(cell) == noSummary
	})
}

// isFormulaSummary reports whether each number in a row is a formula over other rows of its column.
func (s *sheet) isFormulaSummary(r row) bool {
	formulas := 0
	for column := range r.width() {
		if mark := s.stored.markAt(r, column); mark == totalFormula || mark == extremeFormula {
			formulas++
		} else if isValue(s.cell(r, column)) {
			return false
		}
	}
	return formulas > 0 && !s.hasStateWord(r)
}

// sumsUp reports whether a number in a row is the sum or the mean that its label promises.
func (s *sheet) sumsUp(r row, kind summary, above []row) bool {
	const most = 1 << 16 // rows in which to look, so that a label in every row stays cheap
	if kind != sumSummary && kind != meanSummary || len(above) < 2 || s.hasStateWord(r) || len(above) > most && !s.isLast(r) {
		return false
	}
	if len(above) > 64 && kind == meanSummary && !s.isLast(r) && !isApart(r, above) {
		return false
	}
	return slices.ContainsFunc(s.allColumns(), func(column int) bool { return s.agrees(r, column, kind, above) })
}

func (s *sheet) isLast(r row) bool { return r.number+mostListed >= s.data[len(s.data)-1].number }

// agrees reports whether a cell is the sum or the mean of the cells above it, to the digits that it shows.
func (s *sheet) agrees(r row, column int, kind summary, above []row) bool {
	written, ok := parseNumeral(s.cell(r, column))
	if !ok {
		return false
	}
	stated, sum, count := written.value(), 0.0, 0.0
	for _, other := range above {
		if kind == sumSummary && stated > 0 && sum > 100*stated {
			return false // as for the last row of any long file, which should not cost a pass over it
		}
		if term, ok := parseNumeral(s.cell(other, column)); ok {
			sum, count = sum+term.value(), count+1
		}
	}
	if kind == meanSummary {
		sum /= count
	}
	_, decimals, _ := strings.Cut(written.plain, ".")
	rounding := min(0.5*math.Pow10(-len(decimals)), 0.01*math.Abs(sum))
	return count > 1 && sum != 0 && math.Abs(stated-sum) <= rounding+1e-12*math.Abs(sum)
}

func (s *sheet) mayBeSummary(r row, kind summary, label string, atFoot bool, above []row) bool {
	switch {
	case s.hasStateWord(r):
		return false
	case kind == noSummary:
		return atFoot && s.isBareSum(r, above)
	case kind == weakSummary:
		return atFoot && (isApart(r, above) || s.lacksCells(r, above) || len(label) > len("max") && s.cell(r, s.firstColumn()) == label)
	}
	// A word that other rows have in the same place, such as the grade "average", is a value.
	usual := slices.ContainsFunc(above[max(0, len(above)-topRows):], func(other row) bool { return slices.Contains(s.cells(other), label) })
	return atFoot && !usual || strings.Contains(strings.ToLower(label), "total")
}

// isBareSum knows a total with no label, or one in an unknown language. A short column may add up by chance.
func (s *sheet) isBareSum(r row, above []row) bool {
	const telling = 5
	columns := filter(s.allColumns(), func(column int) bool { return isNumber(s.cell(r, column)) })
	if columns == nil || slices.ContainsFunc(columns, func(column int) bool { return !s.agrees(r, column, sumSummary, above) }) {
		return false
	}
	return len(above) >= telling || isApart(r, above) || s.lacksCells(r, above) || s.hasOddLabel(r, above)
}

// lacksCells reports whether a row leaves a cell empty that the first and the last row above it fill.
func (s *sheet) lacksCells(r row, above []row) bool {
	return slices.ContainsFunc(s.allColumns(), func(column int) bool {
		return s.cell(r, column) == "" && s.cell(above[0], column) != "" && s.cell(above[len(above)-1], column) != ""
	})
}

// hasOddLabel reports whether a row has a word below ids such as "7" or "B".
func (s *sheet) hasOddLabel(r row, above []row) bool {
	return slices.ContainsFunc(s.allColumns(), func(column int) bool {
		cell, id := s.cell(r, column), s.cell(above[len(above)-1], column)
		return len(cell) > 2 && !hasDigit(cell) && (len(id) <= 2 || hasDigit(id))
	})
}

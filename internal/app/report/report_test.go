package report

import (
	"slices"
	"testing"

	"github.com/consec/consec/internal/app/table"
)

func TestRowHoldsItsPattern(t *testing.T) {
	for size := 1; size <= 30; size++ {
		for span := 1; span <= size; span++ {
			for marked := min(2, span); marked <= span; marked++ {
				for _, ring := range []bool{false, true} {
					r, failed := Row{Size: size, Marked: marked, Span: span, Ring: ring}, 0
					for component := range size {
						if r.failed(component) && r.offset(component) >= span {
							t.Fatalf("%+v: component %d has failed outside the span", r, component)
						} else if r.failed(component) {
							failed++
						}
					}
					if failed != marked || !ring && r.start()+span > size {
						t.Fatalf("%+v: %d have failed, from %d", r, failed, r.start())
					}
					checkSlots(t, r)
				}
			}
		}
	}
	huge := Row{Size: 1e15, Marked: 3e14, Span: 9e14, Ring: true}
	if checkSlots(t, huge); !huge.failed((huge.start() + huge.Span - 1) % huge.Size) {
		t.Error("the last of a huge span has not failed")
	}
}

// checkSlots requires few slots, the ends among them, and a gap just where components are missing.
func checkSlots(t *testing.T, r Row) {
	t.Helper()
	slots := r.slots()
	for _, end := range []int{0, r.Size - 1, r.start(), (r.start() + r.Span - 1) % r.Size} {
		if !slices.Contains(slots, end) || len(slots) > 22 {
			t.Fatalf("%+v: the slots %v are too many, or lack %d", r, slots, end)
		}
	}
	for i := 1; i < len(slots); i++ {
		if slots[i] == gap && slots[i+1] < slots[i-1]+3 || slots[i] != gap && slots[i-1] != gap && slots[i] != slots[i-1]+1 {
			t.Fatalf("%+v: the slots %v break at %d", r, slots, i)
		}
	}
}

func TestLongTablesAreCut(t *testing.T) {
	long := table.New("value")
	for i := range 101 {
		long.Add(table.Int(-(i - 60) * (i - 60)))
	}
	for _, c := range []struct {
		table       Table
		first, last int
		remark      string
	}{
		{Table{Table: long}, 0, 20, "The first 21 rows of 101."},
		{Table{Table: long, Spread: true}, 0, 100, "One row in every 5, of 101."},
		{Table{Table: long, Greatest: "value"}, 50, 70, "The 21 rows of 101 with the greatest value."},
	} {
		if rows, remark := c.table.rows(); len(rows) != MaxRows || rows[0] != c.first || rows[MaxRows-1] != c.last || remark != c.remark {
			t.Errorf("got the rows %v and %q, want %d to %d and %q", rows, remark, c.first, c.last, c.remark)
		}
	}
}

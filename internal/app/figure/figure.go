// Package figure chooses the chart for each kind of result: its panels, scales,
// curves and titles. Package plot draws it.
//
// A figure turns its typed results into points, and hands those to linesOf,
// barsOf or overKey. What all points share goes in the title, and what tells
// them apart goes in the legend.
package figure

import (
	"slices"
	"strings"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

// A Case is the system that a result is for, and the value At of the key, such as q, that picks its model.
type Case struct {
	System string
	Key    string // empty if there is none
	At     numeric.Wide
}

// A point is one value of a panel.
type point struct {
	Case
	// tags tell its curve from others of the same system, as "component = 3" does.
	tags []string
	// category names its bar.
	category string
	y        numeric.Wide
}

// each lists one thing about every item.
func each[From, To any](items []From, of func(From) To) []To {
	all := make([]To, len(items))
	for i, item := range items {
		all[i] = of(item)
	}
	return all
}

func systemOf(p point) string   { return p.System }
func categoryOf(p point) string { return p.category }
func xOf(p point) numeric.Wide  { return p.At }
func yOf(p point) numeric.Wide  { return p.y }

// keyOf is as "q = 0.1".
func keyOf(p point) string {
	if p.Key == "" {
		return ""
	}
	return p.Key + " = " + table.Number(p.At).String()
}

// tagsOf returns a reader for each tag of the points.
func tagsOf(points []point) (tags []func(point) string) {
	for i := 0; len(points) > 0 && i < len(points[0].tags); i++ {
		tags = append(tags, func(p point) string { return p.tags[i] })
	}
	return tags
}

func varies(points []point, fact func(point) string) bool {
	if len(points) == 0 {
		return false
	}
	first := fact(points[0])
	return slices.ContainsFunc(points, func(p point) bool { return fact(p) != first })
}

// swept reports whether the points lie along a sweep of their key.
func swept(points []point) bool {
	return len(points) > 0 && points[0].Key != "" &&
		slices.ContainsFunc(points, func(p point) bool { return p.At != points[0].At })
}

// join lists the parts that are not empty.
func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// title names what all points share among their system, their key and the further facts.
func title(points []point, further ...func(point) string) (shared string) {
	for _, fact := range append([]func(point) string{systemOf, keyOf}, further...) {
		if len(points) > 0 && !varies(points, fact) {
			shared = join(shared, fact(points[0]))
		}
	}
	return shared
}

func figureOf(heading string, panels ...plot.Panel) (plot.Figure, error) {
	return plot.Figure{Title: heading, Panels: panels}, nil
}

// A group is the points of one curve, or of one colour of bars.
type group struct {
	name   string
	points []point
}

// groupBy splits points by those of the facts that vary, in order of first appearance.
func groupBy(points []point, facts ...func(point) string) (groups []group) {
	facts = slices.DeleteFunc(facts, func(fact func(point) string) bool { return !varies(points, fact) })
	index := map[string]int{}
	for _, p := range points {
		name := join(each(facts, func(fact func(point) string) string { return fact(p) })...)
		at, known := index[name]
		if !known {
			at = len(groups)
			index[name] = at
			groups = append(groups, group{name: name})
		}
		groups[at].points = append(groups[at].points, p)
	}
	return groups
}

// apart splits groups that have only their name in common, such as two components
// both called "pump": the second point in the same place goes to a second group.
func apart[Place comparable](groups []group, place func(point) Place) (parts []group) {
	for _, g := range groups {
		first, seen := len(parts), map[Place]int{}
		for _, p := range g.points {
			at := first + seen[place(p)]
			seen[place(p)]++
			if at == len(parts) {
				parts = append(parts, group{name: g.name})
			}
			parts[at].points = append(parts[at].points, p)
		}
	}
	return parts
}

// sorted returns the finite values, least first.
func sorted(points []point, value func(point) numeric.Wide) []numeric.Wide {
	values := slices.DeleteFunc(each(points, value), func(x numeric.Wide) bool { return !x.IsFinite() })
	slices.SortFunc(values, numeric.Wide.Cmp)
	return values
}

// peak is the greatest finite size among values.
func peak(values []numeric.Wide) (size numeric.Wide) {
	for _, value := range values {
		if value.IsFinite() {
			size = numeric.Max(size, value.Abs())
		}
	}
	return size
}

func shown(cell table.Cell) string { return cell.Display(table.DefaultDigits) }

package report

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/consec/consec/internal/app/figure"
)

// Row is a drawing of a line or a ring, with a pattern of Marked components spread over Span neighbours.
type Row struct {
	Size, Marked, Span int
	Ring               bool
	// Good says that the marked components work and the others have failed, not the reverse.
	Good bool
}

// gap is the slot of a drawing that stands for several components. The others are components, counted from 0.
const gap = -1

// start is where the pattern begins. On a ring it lies across the join.
func (r Row) start() int {
	if r.Ring {
		return (r.Size - r.Span/2) % r.Size
	}
	return min(2, (r.Size-r.Span)/2)
}

// offset is the place of a component in the pattern, or at least Span if it lies outside.
func (r Row) offset(component int) int { return (component - r.start() + r.Size) % r.Size }

// failed spaces the marks evenly, with one at each end of the span.
func (r Row) failed(component int) bool {
	offset := r.offset(component)
	marked := offset == 0 || offset < r.Span && r.marksBy(offset) > r.marksBy(offset-1)
	return marked != r.Good
}

// marksBy counts the marks after the first, up to an offset. The product may pass 64 bits.
func (r Row) marksBy(offset int) uint64 {
	high, low := bits.Mul64(uint64(offset), uint64(r.Marked-1))
	marks, _ := bits.Div64(high, low, uint64(r.Span-1))
	return marks
}

// slots keeps both ends of the row and of the pattern, and leaves out the rest of a long one.
func (r Row) slots() (slots []int) {
	const all, reach, margin = 18, 5, 2
	var kept []int
	keep := func(from, count int) {
		for i := range count {
			if r.Ring {
				kept = append(kept, (from+i+r.Size)%r.Size)
			} else if from+i >= 0 && from+i < r.Size {
				kept = append(kept, from+i)
			}
		}
	}
	if keep(0, 1); r.Size <= all {
		keep(0, r.Size)
	}
	keep(r.Size-1, 1)
	ends := min(reach, r.Span) + margin
	keep(r.start()-margin, ends)
	keep(r.start()+r.Span+margin-ends, ends)
	slices.Sort(kept)
	next := 0
	for _, component := range slices.Compact(kept) {
		if component == next+1 {
			slots = append(slots, next)
		} else if component > next {
			slots = append(slots, gap)
		}
		slots, next = append(slots, component), component+1
	}
	return slots
}

// label has room for three characters.
func (r Row) label(component int) string {
	switch before := r.Size - 1 - component; {
	case component < 999:
		return strconv.Itoa(component + 1)
	case before == 0:
		return "n"
	case before < 10:
		return "n−" + strconv.Itoa(before)
	}
	return ""
}

type point struct{ x, y float64 }

// A track is the curve that the slots lie on: it places a slot, so far to the outside.
type track func(slot, outward float64) point

const (
	drawingWidth = 400
	ringRadius   = 80
)

func (r Row) track(slots int) (place track, height int) {
	if !r.Ring {
		pitch := min(36, drawingWidth/float64(slots+1))
		return func(slot, outward float64) point {
			return point{drawingWidth/2 + pitch*(slot-float64(slots-1)/2), 18 + outward}
		}, 52
	}
	const centre = ringRadius + 36
	return func(slot, outward float64) point {
		sin, cos := math.Sincos(2 * math.Pi * (slot + 0.5) / float64(slots))
		return point{drawingWidth/2 + (ringRadius+outward)*sin, centre - (ringRadius+outward)*cos}
	}, 2 * centre
}

func (place track) stroke(m *markup, class string, from, to float64) {
	const pieces = 90
	fmt.Fprintf(m, `<polyline class="%s" points="`, class)
	for i := range pieces + 1 {
		p := place(from+(to-from)*float64(i)/pieces, 0)
		fmt.Fprintf(m, "%.1f,%.1f ", p.x, p.y)
	}
	m.put(`"/>`)
}

const cross = `<path class="cross" d="M-3-3 3 3M3-3-3 3"/>`

func (r Row) draw(m *markup) {
	slots := r.slots()
	place, height := r.track(len(slots))
	m.put(`<figure><svg class="row" viewBox="0 0 %s %s" role="img" aria-label="%s">`,
		strconv.Itoa(drawingWidth), strconv.Itoa(height), r.caption())
	first, last := slices.Index(slots, r.start()), slices.Index(slots, (r.start()+r.Span-1)%r.Size)
	if last < first {
		last += len(slots)
	}
	place.stroke(m, "span", float64(first)-0.5, float64(last)+0.5)
	place.stroke(m, "wire", -0.5, float64(len(slots))-0.5)
	for i, component := range slots {
		at, label := place(float64(i), 0), place(float64(i), 23)
		fmt.Fprintf(m, `<g transform="translate(%.1f %.1f)">`, at.x, at.y)
		if component == gap {
			m.put(`<circle class="gap" r="8"/><text>···</text></g>`)
			continue
		}
		if r.failed(component) {
			m.put(`<circle class="failed" r="7.5"/>` + cross + `</g>`)
		} else {
			m.put(`<circle class="working" r="7.5"/></g>`)
		}
		crowded := !r.Ring && len(slots) > 14 && component >= 99
		if !crowded || i == first || i == last || i == len(slots)-1 {
			fmt.Fprintf(m, `<text x="%.1f" y="%.1f">%s</text>`, label.x, label.y, r.label(component))
		}
	}
	caption := r.caption()
	if slices.Contains(slots, gap) {
		caption += " Dots stand for components that are not drawn."
	}
	m.put("</svg><figcaption>%s</figcaption></figure>", caption)
}

func (r Row) caption() string {
	effect, state, where := figure.PatternEffect(r.Good), "failed", "in a row"
	if r.Good {
		state = "working"
	}
	if r.Span > r.Marked {
		where = fmt.Sprintf("among %d neighbours", r.Span)
	}
	return fmt.Sprintf("One pattern that %s, shaded: %d %s %s. A cross marks a failed component.",
		effect, r.Marked, state, where)
}

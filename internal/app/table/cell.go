package table

import (
	"bytes"
	"math"
	"strconv"

	"github.com/consec/consec/internal/base/numeric"
)

// Kind is what a cell holds.
type Kind uint8

// The kinds of cell, each named after the function that makes it.
const (
	KindEmpty Kind = iota
	KindInt
	KindNumber
	KindProbability
	KindText
	KindWord
	KindFraction
)

func (k Kind) isText() bool { return k >= KindText }

// Cell is one value of a table. The zero Cell is empty.
type Cell struct {
	kind     Kind
	rounding rounding
	integer  int
	text     string
	value    numeric.Chance // a plain number is P alone
}

// Empty returns a cell without a value.
func Empty() Cell { return Cell{} }

// Text returns a cell of a user's text, which no format lets act as markup or as a formula.
func Text(text string) Cell { return Cell{kind: KindText, text: text} }

// Word returns a cell of the program's own text, such as "<=" or "proved".
func Word(text string) Cell { return Cell{kind: KindWord, text: text} }

// Fraction returns a cell of an exact value, such as "2/5" or "-3". It is a string in JSON.
func Fraction(text string) Cell { return Cell{kind: KindFraction, text: text} }

// Int returns a cell of an integer, which is never rounded.
func Int(n int) Cell { return Cell{kind: KindInt, integer: n} }

// Number returns a cell of a real number. NaN gives an empty cell.
func Number(x numeric.Wide) Cell {
	if math.IsNaN(x.Float()) {
		return Empty()
	}
	return Cell{kind: KindNumber, value: numeric.Chance{P: x}}
}

// Float is Number for a float64.
func Float(x float64) Cell { return Number(numeric.From(x)) }

// Probability returns a cell that shows c.P, and does not round it to 1 unless c.Q is 0.
func Probability(c numeric.Chance) Cell {
	if math.IsNaN(c.P.Float()) {
		return Empty()
	}
	return Cell{kind: KindProbability, value: c}
}

// rounding is how the formats that round treat a number.
type rounding uint8

const (
	toNearest rounding = iota
	never
	down
	up
)

func (c Cell) rounded(how rounding) Cell {
	c.rounding = how
	return c
}

// Given marks a number or probability that the user typed, so that it is never rounded.
func (c Cell) Given() Cell { return c.rounded(never) }

// LowerBound marks a probability that must not be rounded up.
func (c Cell) LowerBound() Cell { return c.rounded(down) }

// UpperBound marks a probability that must not be rounded down.
func (c Cell) UpperBound() Cell { return c.rounded(up) }

// Kind returns what the cell holds.
func (c Cell) Kind() Kind { return c.kind }

// Value returns the integer, number or probability in the cell, if there is one.
func (c Cell) Value() (x numeric.Wide, ok bool) {
	if c.kind == KindInt {
		return numeric.FromInt(c.integer), true
	}
	return c.value.P, c.kind == KindNumber || c.kind == KindProbability
}

// Chance returns the probability in the cell with its complement, if there is one.
func (c Cell) Chance() (chance numeric.Chance, ok bool) { return c.value, c.kind == KindProbability }

// String returns the cell with every digit, and its text as it was given.
func (c Cell) String() string { return string(c.appendFull(nil)) }

// Display returns the cell as the text format shows it, to so many significant digits.
func (c Cell) Display(digits int) string { return string(c.appendDisplay(nil, digits)) }

func (c Cell) nearOne() bool { return c.kind == KindProbability && c.value.P.Float() > 0.9 }

func (c Cell) appendFull(b []byte) []byte {
	switch c.kind {
	case KindInt:
		return strconv.AppendInt(b, int64(c.integer), 10)
	case KindNumber, KindProbability:
		return appendNumber(b, c.value.P, allDigits)
	}
	return append(b, c.text...)
}

func (c Cell) appendDisplay(b []byte, digits int) []byte {
	if c.rounding == never {
		digits = allDigits
	}
	switch {
	case c.kind.isText():
		return append(b, Printable(c.text)...)
	case c.rounding >= down && c.kind == KindProbability && !c.value.Smaller().IsZero():
		return appendBound(b, c.value, digits, c.rounding == up)
	case c.nearOne() && c.value.Q.Sign() > 0:
		return appendBelowOne(b, c.value, digits)
	case c.kind == KindNumber || c.kind == KindProbability:
		return appendNumber(b, c.value.P, digits)
	}
	return c.appendFull(b)
}

const (
	allDigits = -1
	// sureDigits is how many decimal digits survive a trip through a float64.
	sureDigits = 15
)

// appendBelowOne adds digits until they tell c.P from 1. Where a float64 has
// too few, it writes 1 minus the complement.
func appendBelowOne(b []byte, c numeric.Chance, digits int) []byte {
	if c.Q.Float() > 5e-16 {
		for more := digits; more <= max(digits, sureDigits); more++ {
			if longer := appendNumber(b, c.P, more); longer[len(b)] == '0' {
				return longer
			}
		}
	}
	return appendNumber(append(b, "1-"...), c.Q, digits)
}

// appendBound rounds outward, by moving the number just under half a last digit first.
func appendBound(b []byte, c numeric.Chance, digits int, upward bool) []byte {
	x := c.P
	if c.Q.Float() < 2*math.Pow10(-min(digits, sureDigits)) {
		b, x, upward = append(b, "1-"...), c.Q, !upward
	}
	step := numeric.Exp(math.Ln10 * (math.Floor(x.Log()/math.Ln10) + 1 - float64(digits))).Times(0.49999)
	if !upward {
		step = step.Neg()
	}
	return appendNumber(b, x.Add(step), digits)
}

func fitsFloat(x numeric.Wide) bool {
	size := math.Abs(x.Float())
	return x.IsZero() || size > 1e-300 && size < 1e300
}

func appendNumber(b []byte, x numeric.Wide, digits int) []byte {
	if !fitsFloat(x) {
		return append(b, x.Text(digits)...)
	}
	f := x.Float()
	size := math.Abs(f)
	if digits == allDigits {
		if size >= 1e-4 && size < 1e16 {
			return strconv.AppendFloat(b, f, 'f', -1, 64)
		}
		return strconv.AppendFloat(b, f, 'g', -1, 64)
	}
	rounded := strconv.AppendFloat(b, f, 'g', digits, 64)
	if text := rounded[len(b):]; digits > sureDigits || size < 1e6 && bytes.IndexByte(text, '+') >= 0 {
		// The shortest form of the rounded value: 0.9, not 0.90000000000000002; 1200, not 1.2e+03.
		f, _ = strconv.ParseFloat(string(text), 64)
		return appendNumber(b, numeric.From(f), allDigits)
	}
	return rounded
}

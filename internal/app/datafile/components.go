package datafile

import (
	"context"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// Quantity is what a table of components gives for each.
type Quantity int

// The quantities. NoQuantity is a table of names or types alone.
const (
	NoQuantity Quantity = iota
	P
	Q
	Life
	Strength
)

// String returns the name of the quantity's column.
func (q Quantity) String() string { return [...]string{"", "p", "q", "life", "strength"}[q] }

// Components is a table with one row for each component. A slice is nil if its column is absent.
type Components struct {
	Quantity Quantity
	// Values holds laws as they are written, or probabilities from 0 to 1 as
	// exact text in one of the forms 0.979, 1e-9, 97.9% and 9/10.
	Values []string
	// Names and Types may have empty entries.
	Names, Types []string
	// Notes tells the user what had to be assumed.
	Notes []string

	sheet  *sheet
	column int
}

// Len returns the number of components.
func (c *Components) Len() int { return len(c.sheet.data) }

// Place names the file, row and column of Values[i], or of the type or name if there are no values.
func (c *Components) Place(i int) string { return c.sheet.place(c.sheet.data[i], c.column) }

func quantityOf(key string) Quantity {
	switch key {
	case "p", "reliability":
		return P
	case "q", "unreliability":
		return Q
	case "life":
		return Life
	case "strength":
		return Strength
	}
	return NoQuantity
}

// ComponentOptions settles what a file of components leaves open.
type ComponentOptions struct{ Sheet string }

// Components reads a table with one of the columns p, q, life and
// strength, and optionally name and type; or with only those two.
func (f File) Components(ctx context.Context, options ComponentOptions) (*Components, error) {
	s, err := f.table(ctx, schema{
		sheet:   options.Sheet,
		knows:   func(key string) bool { return quantityOf(key) != NoQuantity || key == "name" || key == "type" },
		example: "with one of p (the chance of working), q (of failing), life and strength",
	})
	if err != nil {
		return nil, err
	}
	rivals := s.columns("p", "q", "life", "strength")
	if rivals == nil {
		rivals = s.columns("reliability", "unreliability")
	}
	values, err := s.only("components' behaviour", rivals)
	if err != nil {
		return nil, err
	}
	names, err := s.only("names", s.columns("name"))
	if err != nil {
		return nil, err
	}
	types, err := s.only("types", s.columns("type"))
	if err != nil {
		return nil, err
	}
	c := &Components{Values: s.texts(values), Names: s.texts(names), Types: s.texts(types), sheet: s, column: values}
	if s.assumedCodePage && !isASCII(c.Names, c.Types) {
		c.Notes = append(c.Notes, s.name+" is not Unicode and was read as Windows-1252; if names look wrong, save it as CSV UTF-8")
	}
	if values == noColumn {
		if c.column = types; types == noColumn {
			c.column = names
		}
		return c, nil
	}
	c.Quantity = quantityOf(s.header[values].key)
	if err := c.checkValues(); err != nil {
		return nil, err
	}
	return c, nil
}

func isASCII(columns ...[]string) bool {
	return !slices.ContainsFunc(slices.Concat(columns...), func(text string) bool {
		return strings.ContainsFunc(text, func(r rune) bool { return r > '~' })
	})
}

func (c *Components) checkValues() error {
	s := c.sheet
	if c.Quantity == Life || c.Quantity == Strength {
		if i := slices.IndexFunc(c.Values, func(law string) bool { return law == "" || isNumber(law) }); i >= 0 {
			return s.refuse(s.data[i], c.column, "is a number where a law belongs: write one such as weibull(shape=2, scale=1000)")
		}
		return nil
	}
	percent, err := c.inPercent()
	if err != nil {
		return err
	}
	for i, cell := range c.Values {
		var complaint string
		if c.Values[i], complaint = parseProbability(cell, percent); complaint != "" {
			return s.refuse(s.data[i], c.column, "%s", complaint)
		}
	}
	return nil
}

// inPercent reads the unit of a column of probabilities, since to ignore one that scales them would be wrong.
func (c *Components) inPercent() (bool, error) {
	s := c.sheet
	switch strings.TrimPrefix(s.header[c.column].unit, "in") {
	case "ppm", "ppb", "‰", "permille", "fit":
		return false, errs.Inputf("%s: the unit of %s is not one for probabilities here: give them from 0 to 1, or in percent", s.name, s.label(c.column))
	case "%", "percent", "pct":
		fitsOnlyPercent := func(cell string) bool {
			text, complaint := parseProbability(cell, false)
			return complaint != "" || strings.HasSuffix(text, "%")
		}
		if c.Quantity == P && !slices.ContainsFunc(c.Values, fitsOnlyPercent) {
			return false, s.refuse(s.data[0], c.column, "may be a fraction of 1 or, as the header says, a percentage: drop the unit from the header, or write %% in each cell")
		}
		return true, nil
	}
	return false, nil
}

const (
	notProbability = "is not a probability: write one as 0.979, 97.9% or 9/10"
	outOfRange     = "is not between 0 and 1: write a probability as 0.979, or a percentage as 97.9%"
)

// parseProbability returns the normal form of a cell, or a complaint.
func parseProbability(cell string, percent bool) (text, complaint string) {
	if above, below, isFraction := strings.Cut(cell, "/"); isFraction && !percent && len(cell) <= maxNumeral {
		return parseFraction(trim(above), trim(below))
	}
	if bare, marked := strings.CutSuffix(cell, "%"); marked {
		cell, percent = trim(bare), true
	}
	written, ok := parseNumeral(cell)
	if !ok {
		return "", notProbability
	}
	text, most := written.plain, 1.0
	if percent {
		text, most = text+"%", 100
	}
	// A number that rounds to the limit is past it if it starts with 1 and has another digit besides 0.
	x, _ := strconv.ParseFloat(written.plain, 64)
	mantissa, _, _ := strings.Cut(written.plain, "e")
	if digits := strings.Trim(mantissa, "0."); text[0] == '-' || x > most || x == most && digits[0] == '1' && digits != "1" {
		return "", outOfRange
	}
	return text, ""
}

func parseFraction(above, below string) (text, complaint string) {
	numerator, okAbove := new(big.Int).SetString(above, 10)
	denominator, okBelow := new(big.Int).SetString(below, 10)
	switch {
	case !okAbove || !okBelow || denominator.Sign() == 0:
		return "", notProbability
	case numerator.Sign() < 0 || numerator.Cmp(denominator) > 0:
		return "", outOfRange
	}
	return numerator.String() + "/" + denominator.String(), ""
}

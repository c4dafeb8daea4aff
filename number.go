package consec

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// Number is a result that may lie beyond the range of a float64, such as a
// reliability of 3.1e-4000. It holds 31 digits and an exponent of
// practically any size, and prints and passes through JSON as a float64 would.
// The zero value is 0.
type Number opaque

type opaque = numeric.Wide

// Float64 returns the nearest float64, which is 0 or infinite beyond its range.
func (x Number) Float64() float64 { return numeric.Wide(x).Float() }

// Log returns the natural logarithm, which is finite for every positive finite Number.
func (x Number) Log() float64 { return numeric.Wide(x).Log() }

// Sign returns -1, 0 or 1.
func (x Number) Sign() int { return numeric.Wide(x).Sign() }

// Cmp returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (x Number) Cmp(y Number) int { return numeric.Wide(x).Cmp(numeric.Wide(y)) }

// String gives every digit, as in "0.972", "3.1e-4000" or "Inf".
func (x Number) String() string { return numeric.Wide(x).String() }

// Format lets x be printed with the verbs of a float64. Beyond the range of a
// float64, %e and %g take their precision as a count of significant digits.
func (x Number) Format(state fmt.State, verb rune) {
	f, wide := x.Float64(), numeric.Wide(x)
	digits, given := state.Precision()
	inRange := wide.IsZero() || wide.IsFinite() && max(f, -f) > 1e-300 && max(f, -f) < 1e300
	if verb == 'f' || inRange && verb != 's' && (verb != 'v' || given) {
		fmt.Fprintf(state, fmt.FormatString(state, verb), f)
		return
	}
	if !given {
		digits = -1
	}
	width, _ := state.Width()
	if state.Flag('-') {
		width = -width
	}
	fmt.Fprintf(state, "%*s", width, wide.Text(digits))
}

// MarshalJSON writes a JSON number of any size, or the string "Inf".
func (x Number) MarshalJSON() ([]byte, error) {
	if !numeric.Wide(x).IsFinite() {
		return []byte(strconv.Quote(x.String())), nil
	}
	return []byte(x.String()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (x *Number) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	wide, ok := numeric.ParseWide(strings.Trim(string(data), `"`))
	if !ok {
		return errs.Inputf("%s is not a number such as 0.972, 3.1e-4000 or \"Inf\"", errs.Excerpt(string(data)))
	}
	*x = Number(wide)
	return nil
}

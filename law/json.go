package law

import (
	"encoding/json"
	"fmt"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// MarshalText writes the spelling, since the fields of the inner Law do not
// say which law it is. A law of the user's own has none.
func (l Shifted) MarshalText() ([]byte, error) {
	if _, err := Parse(l.String()); err != nil {
		return nil, errs.Inputf("%v has no spelling that can be read back; only a valid law of package law has one", l)
	}
	return fmt.Append(nil, l), nil
}

// UnmarshalText reads any law that [Parse] does.
func (l *Shifted) UnmarshalText(text []byte) error {
	parsed, err := Parse(string(text))
	if err != nil {
		return err
	}
	shifted, ok := parsed.(Shifted)
	if !ok {
		shifted = Shifted{Law: parsed}
	}
	*l = shifted
	return nil
}

// JSON has no infinite numbers, and a consec.Number writes them as strings.
type (
	pointJSON struct{ LogSurvival, LogCDF, LogHazard consec.Number }
	tailJSON  struct{ Power, Hazard consec.Number }
)

func number(x float64) consec.Number { return consec.Number(numeric.From(x)) }

// MarshalJSON writes an infinite field as "Inf" or "-Inf".
func (p Point) MarshalJSON() ([]byte, error) {
	return json.Marshal(pointJSON{number(p.LogSurvival), number(p.LogCDF), number(p.LogHazard)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (p *Point) UnmarshalJSON(data []byte) error {
	var read pointJSON
	err := json.Unmarshal(data, &read)
	*p = Point{read.LogSurvival.Float64(), read.LogCDF.Float64(), read.LogHazard.Float64()}
	return err
}

// MarshalJSON writes an infinite field as "Inf".
func (t Tail) MarshalJSON() ([]byte, error) {
	return json.Marshal(tailJSON{number(t.Power), number(t.Hazard)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (t *Tail) UnmarshalJSON(data []byte) error {
	var read tailJSON
	err := json.Unmarshal(data, &read)
	*t = Tail{read.Power.Float64(), read.Hazard.Float64()}
	return err
}

package figure

import (
	"github.com/consec/consec/availability"
	"github.com/consec/consec/internal/app/plot"
)

// A LongRun is the availability of a case.
type LongRun struct {
	Case
	availability.Result
}

// Availability draws how much of the time a system is down, and how long it stays up.
func Availability(all []LongRun) (plot.Figure, error) {
	down, err := Values("unavailability")(each(all, func(r LongRun) Value { return Value{Case: r.Case, Value: r.Unavailability} }))
	if err != nil {
		return down, err
	}
	up, err := Values("mean time up")(each(all, func(r LongRun) Value { return Value{Case: r.Case, Value: r.MeanUp} }))
	down.Panels = append(down.Panels, up.Panels...)
	return down, err
}

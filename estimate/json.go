package estimate

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/consec/consec"
	"github.com/consec/consec/law"
)

// JSON has no infinite numbers, and cannot tell which law or error stands behind
// an interface. Each of these types shadows such fields of a public one.
type (
	plainRecord Record
	recordJSON  struct {
		plainRecord
		To consec.Number
	}
	plainFit Fit
	fitJSON  struct {
		plainFit
		Law                string
		LogLikelihood, AIC consec.Number
	}
	outcomeJSON[F any] struct {
		Fits     []F
		Failures []string
	}
)

// MarshalJSON writes the To of a suspension as "Inf".
func (r Record) MarshalJSON() ([]byte, error) {
	return json.Marshal(recordJSON{plainRecord(r), number(r.To)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Record) UnmarshalJSON(data []byte) error {
	var read recordJSON
	err := json.Unmarshal(data, &read)
	*r = Record(read.plainRecord)
	r.To = read.To.Float64()
	return err
}

// MarshalJSON writes the Law in the spelling that [law.Parse] reads, and an infinite number as a string.
func (f Fit) MarshalJSON() ([]byte, error) {
	written := fitJSON{plainFit: plainFit(f), LogLikelihood: number(f.LogLikelihood), AIC: number(f.AIC)}
	if f.Law != nil {
		written.Law = fmt.Sprint(f.Law)
	}
	return json.Marshal(written)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (f *Fit) UnmarshalJSON(data []byte) error {
	var read fitJSON
	err := json.Unmarshal(data, &read)
	*f = Fit(read.plainFit)
	f.LogLikelihood, f.AIC = read.LogLikelihood.Float64(), read.AIC.Float64()
	if err == nil && read.Law != "" {
		f.Law, err = law.Parse(read.Law)
	}
	return err
}

// MarshalJSON writes the Failures as their messages.
func (r Ranking) MarshalJSON() ([]byte, error) { return marshalOutcome(r.Fits, r.Failures) }

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Ranking) UnmarshalJSON(data []byte) (err error) {
	r.Fits, r.Failures, err = unmarshalOutcome[Fit](data)
	return err
}

// MarshalJSON writes the Failures as their messages.
func (s StressFits) MarshalJSON() ([]byte, error) { return marshalOutcome(s.Fits, s.Failures) }

// UnmarshalJSON reads what MarshalJSON writes.
func (s *StressFits) UnmarshalJSON(data []byte) (err error) {
	s.Fits, s.Failures, err = unmarshalOutcome[StressFit](data)
	return err
}

func marshalOutcome[F any](fits []F, failures []error) ([]byte, error) {
	written := outcomeJSON[F]{Fits: fits}
	for _, failure := range failures {
		written.Failures = append(written.Failures, failure.Error())
	}
	return json.Marshal(written)
}

func unmarshalOutcome[F any](data []byte) (fits []F, failures []error, err error) {
	var read outcomeJSON[F]
	err = json.Unmarshal(data, &read)
	for _, message := range read.Failures {
		failures = append(failures, errors.New(message))
	}
	return read.Fits, failures, err
}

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
		Warnings []string `json:",omitempty"`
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
func (r Ranking) MarshalJSON() ([]byte, error) {
	return json.Marshal(outcomeJSON[Fit]{Fits: r.Fits, Failures: messagesOf(r.Failures)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Ranking) UnmarshalJSON(data []byte) error {
	var read outcomeJSON[Fit]
	err := json.Unmarshal(data, &read)
	*r = Ranking{read.Fits, errorsOf(read.Failures)}
	return err
}

// MarshalJSON writes the Failures as their messages.
func (s StressFits) MarshalJSON() ([]byte, error) {
	return json.Marshal(outcomeJSON[StressFit]{s.Fits, messagesOf(s.Failures), s.Warnings})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *StressFits) UnmarshalJSON(data []byte) error {
	var read outcomeJSON[StressFit]
	err := json.Unmarshal(data, &read)
	*s = StressFits{read.Fits, errorsOf(read.Failures), read.Warnings}
	return err
}

func messagesOf(failures []error) (messages []string) {
	for _, failure := range failures {
		messages = append(messages, failure.Error())
	}
	return messages
}

func errorsOf(messages []string) (failures []error) {
	for _, message := range messages {
		failures = append(failures, errors.New(message))
	}
	return failures
}

package consec_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"

	"github.com/consec/consec"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func Example() {
	line, err := system.Parse("6-within-10-out-of-30:F")
	if err != nil {
		log.Fatal(err)
	}
	r, err := reliability.Of(context.Background(), line, model.Identical(0.9))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.9f\n", r.Reliability)
	// Output: 0.998466385
}

func ExampleNumber() {
	line, _ := system.Consecutive(40, 200)
	r, _ := reliability.Of(context.Background(), line, model.Independent(model.Q(1e-12)))
	text, _ := json.Marshal(r)
	fmt.Printf("%.3g, or %v as a float64\n%s\n", r.Unreliability, r.Unreliability.Float64(), text)
	// Output:
	// 1.61e-478, or 0 as a float64
	// {"Reliability":1,"Unreliability":1.6099999999984e-478}
}

func ExampleLimitError() {
	line, _ := system.Window(12, 24, 1_000_000)
	halves := model.Independent(model.P(0.9).Times(500_000), model.P(0.8).Times(500_000))
	_, err := reliability.Of(consec.WithMaxMemory(context.Background(), 1<<20), line, halves)
	var limit *consec.LimitError
	fmt.Println(errors.As(err, &limit))
	// Output: true
}

package estimate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/consec/consec/estimate"
	"github.com/consec/consec/system"
)

func ExampleLife() {
	line, err := system.Parse("consecutive-2-out-of-5:F")
	if err != nil {
		log.Fatal(err)
	}
	records := []estimate.Record{
		estimate.FailedAt(410),
		estimate.FailedAt(650),
		estimate.FailedAt(880),
		estimate.FailedBetween(500, 1000).Times(3),
		estimate.SuspendedAt(1000).Times(4),
	}
	fit, err := estimate.Life(context.Background(), line, records, estimate.Candidate{Family: estimate.Weibull}, estimate.LifeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range fit.Parameters {
		fmt.Printf("%s %.4g, from %.4g to %.4g\n", p.Name, p.Value, p.Lower, p.Upper)
	}
	// Output:
	// shape 2.048, from 0.9983 to 4.203
	// scale 1180, from 852.9 to 1634
}

// These pumps came under watch after a burn-in of 500 hours, and those that failed it left no record.
func ExampleRecord_EnteredAt() {
	pump, err := system.Parse("1-out-of-1:F")
	if err != nil {
		log.Fatal(err)
	}
	records := []estimate.Record{
		estimate.FailedAt(700).EnteredAt(500),
		estimate.FailedAt(1300).EnteredAt(500),
		estimate.SuspendedAt(2000).Times(2).EnteredAt(500),
	}
	fit, err := estimate.Life(context.Background(), pump, records, estimate.Candidate{Family: estimate.Exponential}, estimate.LifeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rate %.4g\n", fit.Parameters[0].Value) // 2 failures in 4000 hours under watch
	// Output: rate 0.0005
}

func ExampleEmpirical() {
	steps, err := estimate.Empirical([]estimate.Record{
		estimate.FailedAt(10), estimate.SuspendedAt(20), estimate.FailedAt(30), estimate.SuspendedAt(40),
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range steps {
		fmt.Println(step.Time, step.After)
	}
	// Output:
	// 10 0.25
	// 30 0.625
}

func ExampleStressStrength() {
	cables, err := system.Parse("consecutive-2-out-of-3:G")
	if err != nil {
		log.Fatal(err)
	}
	samples := estimate.Samples{
		Stress: []float64{1.2, 0.4, 2.9, 0.8, 1.7},
		Groups: []estimate.Group{{Count: 3, Strengths: []float64{3.1, 7.4, 1.5, 5.2, 2.6, 9.8}}},
	}
	all, err := estimate.StressStrength(context.Background(), cables, samples, estimate.StressOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, fit := range all.Fits {
		fmt.Printf("%s %.3f\n", fit.Method, fit.Value)
	}
	// Output:
	// mle 0.736
	// mvu 0.758
	// nonparametric 0.887
}

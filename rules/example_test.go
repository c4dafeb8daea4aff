package rules_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/consec/consec/law"
	"github.com/consec/consec/rules"
)

func ExampleRunLength() {
	set, _ := rules.Parse("western-electric")
	for _, trials := range []rules.Trials{rules.Shift(0), rules.Shift(1), rules.SteadyShift(1)} {
		length, _ := rules.RunLength(context.Background(), set, trials)
		fmt.Printf("%.2f %v\n", length.Mean, length.Median)
	}
	// Output:
	// 91.75 65
	// 9.22 8
	// 8.54 7
}

func ExampleAlarms() {
	set, _ := rules.Parse("10 in a row alike")
	coin, _ := rules.ParseOutcomes("H=1/2,T=1/2")
	alarms, _ := rules.Alarms(context.Background(), set, coin, 100)
	fmt.Printf("%.6f\n", alarms[0].Fired)
	// Output: 0.086659
}

func ExampleShares() {
	set, _ := rules.Parse("20 in a row start, 5 in total stall")
	starts, _ := rules.ParseOutcomes("start=0.9,stall=0.1")
	shares, _ := rules.Shares(context.Background(), set, starts)
	for _, s := range shares {
		fmt.Printf("%s: %.4f\n", s.Rule, s.Share)
	}
	// Output:
	// 20 in a row start: 0.4770
	// 5 in total stall: 0.5230
}

func ExampleCalibrate() {
	set, _ := rules.Parse("1 beyond 3, 2 of 3 beyond 2")
	found, _ := rules.Calibrate(context.Background(), set, rules.Shift(0), 370.4)
	fmt.Printf("%.4f\n", found.Scale)
	// Output: 1.0518
}

func ExamplePoints() {
	set, _ := rules.Parse("1 above 6, 3 of 4 above 2.5, 5 in a row below 0.2")
	length, _ := rules.RunLength(context.Background(), set, rules.Points{Law: law.Exponential{Rate: 1}})
	fmt.Printf("%.2f\n", length.Mean)
	// Output: 257.36
}

func ExampleChain() {
	set, _ := rules.Parse("3 in a row wet")
	weather := rules.Chain{
		Names: []string{"dry", "wet"},
		Transitions: [][]*big.Rat{
			{big.NewRat(4, 5), big.NewRat(1, 5)},
			{big.NewRat(1, 2), big.NewRat(1, 2)},
		},
	}
	mean, _ := rules.MeanFraction(context.Background(), set, weather)
	fmt.Println(mean)
	// Output: 179/7
}

func ExampleSimulation() {
	set, _ := rules.Parse("nelson")
	length, _ := rules.Simulation{Samples: 10_000, Seed: 1}.RunLength(context.Background(), set, rules.Shift(0))
	fmt.Printf("%.1f ± %.1f\n", length.Mean, length.SE)
	// Output: 73.4 ± 0.7
}

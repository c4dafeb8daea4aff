package lifetime_test

import (
	"context"
	"fmt"

	"github.com/consec/consec/law"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

func ExampleOf() {
	line, _ := system.Consecutive(3, 5)
	summary, _ := lifetime.Of(context.Background(), line, model.IID(law.Exponential{Rate: 2}), 10)
	fmt.Printf("mean %.4f, B10 %.4f, mean residual life: %v\n", summary.Mean, summary.BLives[0], summary.MRLShape)
	// Output: mean 0.6667, B10 0.2168, mean residual life: bathtub
}

func ExampleCompareIID() {
	a, _ := system.Consecutive(3, 6)
	b, _ := system.Consecutive(4, 6)
	comparisons, _ := lifetime.CompareIID(context.Background(), a, b)
	fmt.Println(comparisons[lifetime.LikelihoodRatio].Relation, comparisons[lifetime.LikelihoodRatio].Proved)
	// Output: <= true
}

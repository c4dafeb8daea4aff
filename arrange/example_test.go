package arrange_test

import (
	"context"
	"fmt"

	"github.com/consec/consec/arrange"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

func ExampleBest() {
	line, _ := system.Consecutive(2, 4)
	pumps := model.Independent(model.P(0.6), model.P(0.7), model.P(0.8), model.P(0.9))
	best, _ := arrange.Best(context.Background(), line, pumps, 1)
	fmt.Printf("%.3f as given, %.3f at best, proved: %v\n", best.Given.Reliability, best.Reliability, best.Proved)
	// Output: 0.830 as given, 0.894 at best, proved: true
}

package importance_test

import (
	"context"
	"fmt"

	"github.com/consec/consec/importance"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

func ExampleOf() {
	line, _ := system.Consecutive(2, 3)
	measures, _ := importance.Of(context.Background(), line, model.Identical(0.8))
	for _, m := range measures {
		fmt.Println(m.Component, m.Birnbaum, m.RRW)
	}
	// Output:
	// 1 0.16 1.8
	// 2 0.36 Inf
	// 3 0.16 1.8
}

func ExampleJoint() {
	line, _ := system.Consecutive(2, 3)
	pairs, _ := importance.Joint(context.Background(), line, model.Identical(0.8), 1)
	for _, pair := range pairs {
		fmt.Println(pair.I, pair.J, pair.JRI, pair.Relation())
	}
	// Output:
	// 1 2 -0.8 substitutes
	// 1 3 0.2 complements
}

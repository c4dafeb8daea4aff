package system_test

import (
	"encoding/json"
	"fmt"

	"github.com/consec/consec/system"
)

func ExampleBlock() {
	panel, _ := system.Block(system.Rectangle{Rows: 2, Columns: 2}, system.Rectangle{Rows: 3, Columns: 4})
	cylinder, _ := panel.Circular()
	flat, _ := panel.Works(1, 4, 5, 8) // the first and the last cell of two rows
	rolled, _ := cylinder.Works(1, 4, 5, 8)
	fmt.Println(panel, flat)
	fmt.Println(cylinder, rolled)
	// Output:
	// 2x2-out-of-3x4:F true
	// circular-2x2-out-of-3x4:F false
}

func ExampleOr() {
	inARow, _ := system.Consecutive(3, 100)
	inAll, _ := system.OutOf(10, 100)
	strip, _ := system.Or(inARow, inAll)
	fmt.Println(strip)
	fmt.Println(strip.Meaning())
	// Output:
	// consecutive-3-or-10-out-of-100:F
	// a line of 100 components that fails when it has 3 failed components in a row, or at least 10 failed components
}

func ExampleTemplate() {
	var settings struct{ Panel system.Template }
	if err := json.Unmarshal([]byte(`{"Panel": "k-within-3x3-out-of-8x60:F"}`), &settings); err != nil {
		panic(err)
	}
	least, most := settings.Panel.Range()
	loosest, _ := settings.Panel.With(most)
	fmt.Println(least, most, settings.Panel.Improves(), loosest)
	// Output: 1 9 true 9-within-3x3-out-of-8x60:F
}

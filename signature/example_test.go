package signature_test

import (
	"context"
	"fmt"

	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

func ExampleExact() {
	line, _ := system.Consecutive(2, 5)
	samaniego, _ := signature.Exact(context.Background(), line, signature.Samaniego)
	fmt.Println(samaniego)
	// Output: [0/1 2/5 1/2 1/10 0/1]
}

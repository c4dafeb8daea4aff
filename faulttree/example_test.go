package faulttree_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/consec/consec/faulttree"
	"github.com/consec/consec/reliability"
)

func ExampleRead() {
	tree, err := faulttree.Read(strings.NewReader(`<opsa-mef><define-fault-tree name="lighting">
		<define-gate name="dark"><or><event name="fuse"/><and><event name="lamp1"/><event name="lamp2"/></and></or></define-gate>
		<define-parameter name="worn"><exponential><float value="1e-4"/><system-mission-time/></exponential></define-parameter>
		<define-basic-event name="fuse"><float value="0.001"/></define-basic-event>
		<define-basic-event name="lamp1"><parameter name="worn"/></define-basic-event>
		<define-basic-event name="lamp2"><parameter name="worn"/></define-basic-event>
	</define-fault-tree></opsa-mef>`), "")
	if err != nil {
		log.Fatal(err)
	}
	chances, err := tree.At(1000)
	if err != nil {
		log.Fatal(err)
	}
	result, err := reliability.Of(context.Background(), tree.System(), chances)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree.System())
	fmt.Printf("%.6f\n", result.Unreliability.Float64())
	// Output:
	// dark = series(fuse, parallel(lamp1, lamp2)); dark
	// 0.010047
}

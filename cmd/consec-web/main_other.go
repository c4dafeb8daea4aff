//go:build !js

package main

import (
	"fmt"
	"os"
)

func main() {
	fmt.Fprintln(os.Stderr, "consec-web runs only in a browser; build the page with scripts/web FOLDER")
	os.Exit(2)
}

package notation

import "fmt"

// Plural writes a count with its noun, as in "1 run" and "2 runs".
func Plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

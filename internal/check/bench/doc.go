// Package bench holds the benchmarks behind the speed figures of the manual.
// Each times the library and a yardstick in the same run, and reports their ratio:
//
//	go test ./internal/check/bench -bench . -benchtime 3x
package bench

// Package bench holds the benchmarks behind the speed figures of the manual:
//
//	go test ./internal/check/bench -bench . -benchtime 3x -timeout 1h
//
// Each runs a whole command in a process of its own, and reports its best time and its peak
// memory. Where there is a yardstick, the two take turns, and "times" is the ratio of their best times.
// With -tags purego they measure the portable kernels.
package bench

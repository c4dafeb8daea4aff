// Package ranges holds property tests that draw laws, scales and parameters over
// their whole stated ranges, and hold every question against a reference that
// shares no method with the library. An accuracy error is a failure.
//
// For a longer trial with other draws:
//
//	go test ./internal/check/ranges -seed 7 -times 50
package ranges

//go:build !linux

package work

// Large makes a slice that will be read at random.
func Large[T any](count int) []T { return make([]T, count) }

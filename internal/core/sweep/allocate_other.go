//go:build !linux

package sweep

func allocate(count int) []float64 { return make([]float64, count) }

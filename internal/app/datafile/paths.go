package datafile

import (
	"context"
	"io"
)

// ReadText is [File.Text] of a [Path].
func ReadText(path string, stdin io.Reader, limit int) (string, error) {
	return Path(path, stdin).Text(limit)
}

// ReadLife is [File.Life] of a [Path].
func ReadLife(ctx context.Context, path string, stdin io.Reader, censored string) (*LifeData, error) {
	return Path(path, stdin).Life(ctx, LifeOptions{Censored: censored})
}

// ReadSamples is [File.Samples] of a [Path].
func ReadSamples(ctx context.Context, path string, stdin io.Reader) (*Samples, error) {
	return Path(path, stdin).Samples(ctx, SampleOptions{})
}

// ReadComponents is [File.Components] of a [Path].
func ReadComponents(ctx context.Context, path string, stdin io.Reader) (*Components, error) {
	return Path(path, stdin).Components(ctx, ComponentOptions{})
}

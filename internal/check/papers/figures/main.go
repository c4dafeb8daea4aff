// Figures redraws the figures of the papers' numerical results, as SVG:
//
//	go run ./internal/check/papers/figures [FOLDER]
//
// The default folder is figures.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "figures:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	folder := "figures"
	if len(args) > 0 {
		folder = args[0]
	}
	if len(args) > 1 || strings.HasPrefix(folder, "-") {
		return errors.New("usage: go run ./internal/check/papers/figures [FOLDER]")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, f := range all() {
		if err := f.save(ctx, filepath.Join(folder, f.fileName())); err != nil {
			return fmt.Errorf("%s: %w", f.fileName(), err)
		}
	}
	fmt.Printf("%d figures are in %s\n", len(all()), folder)
	return nil
}

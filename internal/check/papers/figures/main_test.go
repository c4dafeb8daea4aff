package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDrawsEveryFigure(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	if err := run(t.Context(), []string{folder}); err != nil {
		t.Fatal(err)
	}
	if files, err := os.ReadDir(folder); err != nil || len(files) != len(all()) {
		t.Errorf("got %d files and %v, want %d", len(files), err, len(all()))
	}
	for _, f := range all() {
		svg, err := os.ReadFile(filepath.Join(folder, f.fileName()))
		if err != nil || !strings.Contains(string(svg), f.paper.citation) {
			t.Errorf("%s does not cite its paper: %v", f.fileName(), err)
		}
	}
}

func TestRefusesFlagsAndSeveralFolders(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, args := range [][]string{{"--help"}, {"a", "b"}} {
		if err := run(t.Context(), args); err == nil || !strings.Contains(err.Error(), "usage") {
			t.Errorf("%q: got %v, want the usage", args, err)
		}
	}
}

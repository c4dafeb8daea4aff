package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
)

func writing(text string, failure error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, failure)
	}
}

func TestWholeOrNotAtAll(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.svg")
	if err := errors.Join(Check(path), Write(path, writing("first", nil)), Write(path, writing("second", nil)), Check(path)); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, writing(strings.Repeat("third", 1e4), io.ErrShortWrite)); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(folder); string(content) != "second" || len(entries) != 1 {
		t.Errorf("the file holds %.20q and the folder %v", content, entries)
	}
}

func TestKeepsLinkAndPermissions(t *testing.T) {
	folder := t.TempDir()
	path, link := filepath.Join(folder, "a"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link)); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	before, _ := os.Stat(path)
	if err := Write(link, writing("new", nil)); err != nil {
		t.Fatal(err)
	}
	content, _ := os.ReadFile(path)
	if after, _ := os.Stat(path); string(content) != "new" || after.Mode() != before.Mode() {
		t.Errorf("the file holds %q with mode %v", content, after.Mode())
	}
}

func TestRefusals(t *testing.T) {
	folder := t.TempDir()
	locked := filepath.Join(folder, "locked")
	if err := os.WriteFile(locked, nil, 0o444); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"": "empty", folder: "is a folder", locked: "read-only", filepath.Join(folder, "no", "a"): "does not exist",
	} {
		for _, err := range []error{Check(path), Write(path, writing("", nil))} {
			if !errs.IsInput(err) || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", path, err, want)
			}
		}
	}
}

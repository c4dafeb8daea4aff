// Package safefile writes a file whole or not at all.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/consec/consec/internal/base/errs"
)

// Check reports why Write would refuse the path, so that long work need not be lost. It leaves nothing behind.
func Check(path string) error {
	d, err := newDraft(path)
	if err == nil {
		d.discard()
	}
	return err
}

// Write fills a draft in the same folder and renames it to path. If anything
// fails, a file that was there is untouched. A file that is replaced keeps its
// permissions, and a symbolic link keeps pointing at it.
func Write(path string, fill func(io.Writer) error) error {
	d, err := newDraft(path)
	if err != nil {
		return err
	}
	defer d.discard()
	buffer := bufio.NewWriter(d.file)
	if err = fill(buffer); err == nil {
		err = d.publish(buffer)
	}
	if err != nil {
		return fmt.Errorf("%q was not written: %w", path, err)
	}
	return nil
}

type draft struct {
	file   *os.File
	target string
	old    fs.FileInfo // nil if the target is new
}

func newDraft(path string) (*draft, error) {
	if path == "" {
		return nil, errs.Inputf("the name of the file to write is empty: give a name")
	}
	d := &draft{target: path}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		d.target = resolved
	}
	var err error
	switch d.old, err = os.Stat(d.target); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, refusal(path, err)
	case d.old.IsDir():
		return nil, errs.Inputf("cannot write %q: it is a folder; add the name of a file", path)
	case !d.old.Mode().IsRegular():
		return nil, errs.Inputf("cannot write %q: it is not an ordinary file; choose another name", path)
	case d.old.Mode().Perm()&0o222 == 0:
		return nil, errs.Inputf("cannot write %q: it is read-only; choose another name", path)
	}
	folder := filepath.Dir(d.target)
	d.file, err = os.OpenFile(filepath.Join(folder, ".consec-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errs.Inputf("cannot write %q: the folder %q does not exist; create it first", path, folder)
	} else if err != nil {
		return nil, refusal(path, err)
	}
	return d, nil
}

func refusal(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return errs.Inputf("cannot write %q: %v; choose another name or folder", path, err)
}

func (d *draft) publish(buffer *bufio.Writer) error {
	if d.old != nil {
		_ = d.file.Chmod(d.old.Mode().Perm()) // some file systems have no permissions
	}
	if err := errors.Join(buffer.Flush(), d.file.Sync(), d.file.Close()); err != nil {
		return err
	}
	return os.Rename(d.file.Name(), d.target)
}

// discard does nothing to a draft that was published.
func (d *draft) discard() {
	d.file.Close()
	os.Remove(d.file.Name())
}

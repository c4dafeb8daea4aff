// Package datafile reads tables as people save them: delimited text in any
// common encoding and dialect, or an xlsx workbook. What a file leaves
// ambiguous is refused with the reason, never guessed.
//
// Each reader takes a path, or "-" for the io.Reader given with it.
package datafile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"strconv"

	"github.com/consec/consec/internal/base/errs"
)

// The limits on a file.
const (
	MaxBytes = 256 << 20  // of the file, and of the parts of a workbook once unpacked
	MaxRows  = 10_000_000 // that are not empty
	MaxCells = 50_000_000 // with the empty ones to the left of others
	// MaxColumns is a spreadsheet's limit.
	MaxColumns = 16384
	// MaxTitleRows is how many rows that are not empty may stand above the header.
	MaxTitleRows = 100
)

// read finds the table in a file.
func read(ctx context.Context, path string, stdin io.Reader, want schema) (*sheet, error) {
	name := strconv.Quote(path)
	if path == "-" {
		name = "standard input"
	}
	data, err := load(name, path, stdin)
	if err != nil {
		return nil, err
	}
	var s *sheet
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		s, err = readWorkbook(ctx, name, data, want)
	} else {
		s, err = readText(ctx, name, data, want)
	}
	if err != nil {
		return nil, err
	}
	return s, s.settle(want)
}

func load(name, path string, from io.Reader) ([]byte, error) {
	var data bytes.Buffer
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, unreadable(name, err)
		}
		defer file.Close()
		info, err := file.Stat()
		switch {
		case err != nil:
			return nil, unreadable(name, err)
		case info.IsDir():
			return nil, errs.Inputf("%s is a folder: name a CSV or xlsx file in it", name)
		case info.Size() > MaxBytes:
			return nil, tooLarge(name)
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
		from = file
	}
	if _, err := data.ReadFrom(io.LimitReader(from, MaxBytes+1)); err != nil {
		return nil, unreadable(name, err)
	}
	if data.Len() > MaxBytes {
		return nil, tooLarge(name)
	}
	return data.Bytes(), nil
}

func unreadable(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return errs.Inputf("cannot read %s: %v; check the name and the folder", name, err)
}

func tooLarge(name string) error {
	return errs.Limitf("%s holds more than the limit of %d MiB: drop the columns that are not needed, or merge equal rows of life data under a count column", name, MaxBytes>>20)
}

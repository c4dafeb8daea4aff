// Package datafile reads tables as people save them: delimited text in any
// common encoding and dialect, or an xlsx workbook. What a file leaves
// ambiguous is refused with the reason, never guessed.
//
// The readers are the methods of [File].
package datafile

import (
	"bytes"
	"context"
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

// table reads the file, and tells its header from its data.
func (f File) table(ctx context.Context, want schema) (*sheet, error) {
	s, err := f.sheet(ctx, want)
	if err != nil {
		return nil, err
	}
	return s, s.settle(want)
}

// sheet reads the cells of the file.
func (f File) sheet(ctx context.Context, want schema) (*sheet, error) {
	data, err := f.load(MaxBytes, shrinkTable)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return readWorkbook(ctx, f.name, data, want)
	}
	return readText(ctx, f.name, data, want)
}

const shrinkTable = "drop the columns that are not needed, or merge equal rows of life data under a count column"

func tooLarge(name string) error { return pastSize(name, MaxBytes, shrinkTable) }

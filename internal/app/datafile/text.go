package datafile

import (
	"io"
	"os"
	"strconv"

	"github.com/consec/consec/internal/base/errs"
)

// ReadText reads a file that is not a table, in any of the encodings of one, up to a limit in bytes.
func ReadText(path string, stdin io.Reader, limit int) (string, error) {
	name, from := "standard input", stdin
	if path != "-" {
		name = strconv.Quote(path)
		file, err := os.Open(path)
		if err != nil {
			return "", unreadable(name, err)
		}
		defer file.Close()
		from = file
	}
	data, err := io.ReadAll(io.LimitReader(from, int64(limit)+1))
	if err != nil {
		return "", unreadable(name, err)
	}
	if len(data) > limit {
		return "", errs.Limitf("%s holds more than the limit of %d MiB; a network or a named family says in a line what a list of sets says in many", name, limit>>20)
	}
	text, _, err := decode(name, data)
	return text, err
}

package webpage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/consec/consec/internal/app/query"
	"github.com/consec/consec/internal/base/errs"
)

// A Problem is an error with the field that it belongs beside: the name of a flag, or empty for the arguments.
type Problem struct {
	Text  string `json:"text"`
	Field string `json:"field"`
}

// flagNamedIn returns the first flag that the first line of a message names.
func flagNamedIn(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	_, rest, _ := strings.Cut(line, "--")
	end := strings.IndexFunc(rest+" ", func(r rune) bool { return r != '-' && !unicode.IsLower(r) })
	return rest[:end]
}

// fieldOf finds the field that an error is about. The library names no flags, but it quotes
// the file or names the law at fault, and what else it refuses is the model or the system.
func fieldOf(err error, question query.Request, systemsRead bool) (field string) {
	if strings.HasPrefix(err.Error(), "--") {
		return flagNamedIn(err)
	}
	if errs.IsLimit(err) {
		return ""
	}
	var source string
	query.FlagsOf(question).VisitAll(func(f *pflag.Flag) {
		value := f.Value.String()
		name, _, isCall := strings.Cut(value, "(")
		quoted := value != "" && strings.Contains(err.Error(), strconv.Quote(value))
		if field == "" && (quoted || isCall && strings.HasPrefix(err.Error(), name)) {
			field = f.Name
		}
		if value != "" && slices.Contains([]string{"p", "q", "burst", "life", "strength", "components", "data"}, f.Name) {
			source = f.Name
		}
	})
	if !systemsRead {
		source = ""
	}
	return cmp.Or(field, flagNamedIn(err), source)
}

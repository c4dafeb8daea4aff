package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/consec/consec/internal/base/errs"
)

// Flags is a command line whose arguments and flags are tied to the fields of a request.
type Flags struct {
	*pflag.FlagSet
	arguments *[]string
	wanted    string
}

// NewFlags returns a command line without flags.
func NewFlags() *Flags {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	return &Flags{FlagSet: set}
}

// FlagsOf returns the command line of a request.
func FlagsOf(r Request) *Flags {
	f := NewFlags()
	r.Bind(f)
	return f
}

// Arguments ties a field to the words that are not flags. Wanted says what one is, for when there is none.
func (f *Flags) Arguments(field *[]string, wanted string) { f.arguments, f.wanted = field, wanted }

// SetArguments fills the field of the arguments.
func (f *Flags) SetArguments(words []string) { *f.arguments = words }

// Typed returns the arguments.
func (f *Flags) Typed() []string { return *f.arguments }

// CheckArguments refuses a command without arguments.
func (f *Flags) CheckArguments(command string) error {
	if len(*f.arguments) == 0 {
		return errs.Inputf("%s needs %s", command, f.wanted)
	}
	return nil
}

// A Flag is one that was just added. Its methods add to its help.
type Flag struct{ *pflag.Flag }

// Default shows what the question takes if the flag is not given. It does not fill the field.
func (f Flag) Default(value any) Flag {
	f.DefValue = fmt.Sprint(value)
	return f
}

const suggestionsKey = "suggestions"

// Suggest gives the values that a shell completes.
func (f Flag) Suggest(values ...string) Flag {
	f.Annotations = map[string][]string{suggestionsKey: values}
	return f
}

// Suggestions returns what was given to [Flag.Suggest].
func (f Flag) Suggestions() []string { return f.Annotations[suggestionsKey] }

// Value adds a flag of any type. Its String must be empty until it is set.
func (f *Flags) Value(field pflag.Value, name, usage string) Flag {
	return Flag{f.VarPF(field, name, "", usage)}
}

// Text adds a flag that takes any text but the empty one. A `WORD` in the usage names its value.
func (f *Flags) Text(field *string, name, usage string) Flag {
	return f.Value((*textValue)(field), name, usage)
}

// Count adds a flag that takes a whole number from 1 up, also as 1e6 or 1_000_000.
func (f *Flags) Count(field *int, name, usage string) Flag {
	return f.Value((*countValue)(field), name, usage)
}

// Choice adds a flag that takes one of a few words.
func (f *Flags) Choice(field *string, name, usage string, words ...string) Flag {
	return f.Value(choiceValue{field, words}, name, usage).Suggest(words...)
}

// Switch adds a flag without a value.
func (f *Flags) Switch(field *bool, name, usage string) { f.BoolVar(field, name, *field, usage) }

// Words returns the command line that makes the request, without the name of the program.
func Words(r Request) []string {
	f := FlagsOf(r)
	return slices.Concat([]string{r.About().Name()}, *f.arguments, f.given())
}

// given returns the flags whose fields are not zero, with their values.
func (f *Flags) given() (words []string) {
	f.VisitAll(func(flag *pflag.Flag) {
		value, isSwitch := flag.Value.String(), flag.NoOptDefVal != ""
		if isSwitch && value == "true" {
			words = append(words, "--"+flag.Name)
		} else if !isSwitch && value != "" {
			words = append(words, "--"+flag.Name, value)
		}
	})
	return words
}

// Shell joins words so that a shell reads them back.
func Shell(words ...string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.,:/=@%+"
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.Trim(word, plain) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// inFlag names the flag whose value an error is about.
func inFlag(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("--%s: %w", name, err)
}

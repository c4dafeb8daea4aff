package query

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"github.com/consec/consec/internal/base/errs"
)

// Parse makes a request from the words of a command line, without the name of the program.
func Parse(words []string) (Request, Settings, error) {
	var settings Settings
	var known []string
	for _, r := range Questions() {
		about := r.About()
		known = append(known, about.Name())
		if len(words) == 0 || words[0] != about.Name() {
			continue
		}
		f := FlagsOf(r)
		if about.Drawn {
			settings.BindPlot(f)
		}
		settings.Bind(f)
		if err := f.Parse(words[1:]); err != nil {
			return nil, settings, FlagError(about.Name(), f.FlagSet, err)
		}
		f.SetArguments(f.Args())
		return r, settings, settings.Check()
	}
	return nil, settings, CommandError(words, known)
}

// CommandError explains a command line whose first word is not one of the known commands.
func CommandError(words, known []string) error {
	switch {
	case len(words) == 0:
		return errs.Inputf("the command is missing; it is one of %s", strings.Join(known, ", "))
	case strings.HasPrefix(words[0], "-"):
		return errs.Inputf(`%q is not a command; the command comes first, and "consec --help" lists them`,
			errs.Excerpt(words[0]))
	case strings.ContainsAny(words[0], ":("):
		return errs.Inputf("a command must come before the system, as in: consec reliability %s",
			errs.Excerpt(Shell(words...)))
	}
	return errs.Inputf(`%q is not a command; did you mean %s? "consec --help" lists them all`,
		errs.Excerpt(words[0]), errs.Nearest(words[0], known...))
}

// FlagError explains why the flags of a command could not be parsed.
func FlagError(command string, flags *pflag.FlagSet, err error) error {
	help := strings.TrimSpace("consec "+command) + " --help"
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	switch {
	case errs.IsLimit(err):
		return err
	case !isUnknown:
		return errs.Inputf("%v; see %q", err, help)
	}
	typed, dashes := unknown.GetSpecifiedName(), "--"
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		typed, dashes = letters, "-"
	}
	var known []string
	flags.VisitAll(func(flag *pflag.Flag) { known = append(known, flag.Name) })
	return errs.Inputf("%s has no flag %s%s; did you mean --%s? See %q",
		command, dashes, errs.Excerpt(typed), errs.Nearest(typed, known...), help)
}

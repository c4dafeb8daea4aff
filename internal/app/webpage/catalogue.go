package webpage

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/consec/consec/internal/app/query"
	"github.com/consec/consec/internal/app/report"
)

// A Catalogue is what the page builds its form from.
type Catalogue struct {
	Commands []Command `json:"commands"`
	// Style is the CSS of the drawings of systems.
	Style string `json:"style"`
}

// A Command is a question with its help and its flags.
type Command struct {
	Name    string `json:"name"`
	Short   string `json:"short"`
	Long    string `json:"long"`
	Example string `json:"example"`
	// Systems says that the arguments are systems.
	Systems bool   `json:"systems"`
	Flags   []Flag `json:"flags"`
}

// A Flag is one field of the form.
type Flag struct {
	Name    string `json:"name"`
	Usage   string `json:"usage"`
	Default string `json:"default"`
	// Takes is the name of its value in the help, such as FILE. It is empty for a switch.
	Takes       string   `json:"takes"`
	Suggestions []string `json:"suggestions,omitempty"`
}

// NewCatalogue lists all questions.
func NewCatalogue() *Catalogue {
	catalogue := &Catalogue{Style: report.Style()}
	for _, r := range query.Questions() {
		about := r.About()
		command := Command{Name: about.Name(), Short: about.Short, Long: about.Long, Example: about.Example}
		command.Systems = takesSystems(r)
		query.FlagsOf(r).VisitAll(func(f *pflag.Flag) { command.Flags = append(command.Flags, flagOf(f)) })
		shared := query.NewFlags()
		new(query.Settings).Bind(shared)
		command.Flags = append(command.Flags, flagOf(shared.Lookup("digits")))
		catalogue.Commands = append(catalogue.Commands, command)
	}
	return catalogue
}

func takesSystems(r query.Request) bool { return strings.Contains(r.About().Usage, "SYSTEM") }

func flagOf(f *pflag.Flag) Flag {
	takes, usage := pflag.UnquoteUsage(f)
	suggestions := query.Flag{Flag: f}.Suggestions()
	return Flag{Name: f.Name, Usage: usage, Default: f.DefValue, Takes: takes, Suggestions: suggestions}
}

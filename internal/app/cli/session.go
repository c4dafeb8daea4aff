package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/work"
)

// A session is one run of the program.
type session struct {
	args           []string
	stdin          io.Reader
	stdout, stderr io.Writer

	format    table.Format
	digits    int
	threads   int
	maxMemory byteCount
	plotPath  string

	notes []string
	// kept, if set, takes the answer, and nothing is printed or drawn.
	kept *answer
}

// An answer is what a command prints. Its figure is drawn only if asked for.
type answer struct {
	table  *table.Table
	figure drawing
}

// A question is the work of a command, given the systems as typed.
type question func(ctx context.Context, systems []string) (answer, error)

// command gives a command the flags that all share, and runs its question.
func (s *session) command(c *cobra.Command, ask question) *cobra.Command {
	s.maxMemory = work.DefaultMaxMemory
	c.Flags().SortFlags = false
	c.ValidArgsFunction = cobra.NoFileCompletions
	c.RunE = func(c *cobra.Command, systems []string) error { return s.run(c, systems, ask) }
	shared := c.PersistentFlags()
	shared.Var(&s.format, "format", "text, csv, json, markdown or latex")
	shared.IntVar(&s.digits, "digits", table.DefaultDigits, "significant digits in text, markdown and latex")
	shared.IntVar(&s.threads, "threads", 0, "the most threads to use (default: all cores)")
	shared.Var(&s.maxMemory, "max-memory", "refuse work that needs more, such as 512MiB")
	complete(c, "format", table.FormatNames()...)
	return c
}

// drawn adds --plot to a command whose answer has a figure.
func (s *session) drawn(c *cobra.Command) *cobra.Command {
	c.Flags().StringVar(&s.plotPath, "plot", "", "draw the table as well, to a `FILE` .svg, .png or .pdf, or - for the terminal")
	return c
}

func complete(c *cobra.Command, flag string, values ...string) {
	// The only error is an unknown flag, which the tests of completion would show.
	_ = c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

// note keeps a remark for standard error, once.
func (s *session) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(s.notes, text) {
		s.notes = append(s.notes, text)
	}
}

func (s *session) check(c *cobra.Command, systems []string) error {
	switch {
	case len(systems) == 0:
		return errs.Inputf("%s needs a system, such as consecutive-3-out-of-100:F; see \"consec help systems\"", c.Name())
	case s.threads < 0:
		return errs.Inputf("--threads is %d; give 1 or more, or leave it out to use all cores", s.threads)
	case s.plotPath != "" && s.plotPath != "-":
		if err := plot.Check(s.plotPath); err != nil {
			return err
		}
	}
	return table.CheckDigits(s.digits)
}

func (s *session) run(c *cobra.Command, systems []string, ask question) (err error) {
	if s.kept != nil {
		*s.kept, err = ask(c.Context(), systems)
		return err
	}
	if err := s.check(c, systems); err != nil {
		return err
	}
	// Collect garbage seldom, but before it takes the process past the limit.
	debug.SetMemoryLimit(max(int64(s.maxMemory), 256<<20))
	debug.SetGCPercent(600)
	ctx := consec.WithMaxMemory(consec.WithThreads(c.Context(), s.threads), int64(s.maxMemory))
	ctx, finish := s.showProgress(ctx)
	found, err := ask(ctx, systems)
	var figure plot.Figure
	if err == nil && s.plotPath != "" {
		figure, err = found.figure()
	}
	finish()
	for _, note := range s.notes {
		fmt.Fprintln(s.stderr, "note:", table.Printable(note))
	}
	if err == nil && s.plotPath != "" && s.plotPath != "-" {
		err = figure.Save(s.plotPath)
	}
	if err != nil || found.table == nil {
		return err
	}
	if err := found.table.Write(s.stdout, s.format, s.digits); err != nil || s.plotPath != "-" {
		return err
	}
	out := s.stdout
	if s.format != table.FormatText { // what a program reads stays a clean table
		out = s.stderr
	}
	fmt.Fprintln(out)
	return figure.WriteText(out, terminalWidth(out))
}

// terminalWidth is 0 for anything but a terminal.
func terminalWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	}
	return 0
}

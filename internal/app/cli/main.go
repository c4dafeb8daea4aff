// Package cli is the command line. It makes a command of each question of package
// query, and looks after flags, signals and files.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/app/query"
	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/errs"
)

// The exit codes.
const (
	exitDone  = 0
	exitOther = 1
	exitInput = 2
	exitLimit = 3
)

// version is set by the linker in a release archive.
var version string

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

// Main runs the program with its arguments, and returns its exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	cobra.EnableCommandSorting = false
	s := &session{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	done := make(chan error, 1)
	go func() { done <- s.execute(ctx, os.Args[1:]) }()
	select {
	case err := <-done:
		return exitCode(s.stderr, err)
	case <-ctx.Done():
	}
	// Work stops by itself, but a read from the terminal does not.
	select {
	case <-done:
	case <-time.After(300 * time.Millisecond):
	}
	return exitCode(s.stderr, context.Canceled)
}

func exitCode(stderr io.Writer, err error) int {
	if err == nil {
		return exitDone
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	prefix := "consec: "
	for line := range strings.Lines(err.Error()) {
		fmt.Fprintln(stderr, prefix+table.Printable(strings.TrimRight(line, "\n")))
		prefix = ""
	}
	switch {
	case errs.IsInput(err):
		return exitInput
	case errs.IsLimit(err):
		return exitLimit
	}
	return exitOther
}

const overview = `consec gives the exact reliability of lines and rings that fail when failures
bunch together: k in a row, or k within any m neighbours. The same numbers are
the chance of a streak, the tail of a scan statistic, and the false-alarm rate
of a run rule.

Say what the system is, how its components behave, and ask a question.
"consec help systems" and "consec help components" show how. For the rules of a
control chart, see "consec help rules".`

func (s *session) execute(ctx context.Context, args []string) error {
	root := &cobra.Command{
		Use:   "consec COMMAND SYSTEM... [flags]",
		Short: "Exact reliability of consecutive systems",
		Long:  overview,
		Example: `  consec reliability 10-within-20-out-of-1000:F --q 0.1
  consec reliability consecutive-8-out-of-100:G --p 1/2    # 8 heads in a row in 100 tosses
  consec wait consecutive-3-out-of-n:F --q 0.05            # how often "3 in a row" raises an alarm`,
		Version:               buildVersion(),
		Args:                  cobra.ArbitraryArgs,
		DisableFlagsInUseLine: true,
		SilenceErrors:         true,
		SilenceUsage:          true,
		// A mistyped command is the thing to report, not the flags that follow it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE:               func(root *cobra.Command, _ []string) error { return unknownCommand(root, args) },
	}
	for _, request := range query.Questions() {
		root.AddCommand(s.questionCommand(request))
	}
	root.AddCommand(s.reportCommand(), versionCommand())
	root.AddCommand(helpTopics()...)
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return query.FlagError(strings.TrimPrefix(c.Name(), root.Name()), c.Flags(), err)
	})
	root.SetArgs(args)
	root.SetIn(s.stdin)
	root.SetOut(s.stdout)
	root.SetErr(s.stderr)
	s.args = args
	return root.ExecuteContext(ctx)
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "The version of this program",
		Example: "  consec version",
		Run:     func(c *cobra.Command, _ []string) { fmt.Fprintln(c.OutOrStdout(), "consec version", buildVersion()) },
	}
}

func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return root.Help()
	}
	var names []string
	for _, command := range root.Commands() {
		if command.IsAvailableCommand() {
			names = append(names, command.Name())
		}
	}
	return query.CommandError(args, names)
}

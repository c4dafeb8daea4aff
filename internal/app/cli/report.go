package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/report"
	"github.com/consec/consec/internal/app/safefile"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
)

const defaultTimeLimit = 5 * time.Second

func (s *session) reportCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "report SYSTEM --output FILE.html",
		Short: "One self-contained page on a system, for a design review",
		Long: `Writes one HTML page that needs no network: what the system means, its components,
reliability, curves, lifetime, signature and importance, each with its method and
the command that repeats it. The components may be left out. A section that does
not apply, or is out of reach within --time-limit, is left out with the reason.`,
		Example: `  consec report consecutive-3-out-of-12:F --q 0.05 --output line.html
  consec report circular-3-within-5-out-of-40:F --life 'weibull(shape=2,scale=1000)' --t 300 --output ring.html`,
	}
	flags := addComponentFlags(c)
	output := c.Flags().String("output", "", "the `FILE` .html to write")
	limit := c.Flags().Duration("time-limit", defaultTimeLimit, "leave out a section that takes more than this `TIME`, such as 30s or 2m")
	s.command(c, func(ctx context.Context, systems []string) (answer, error) {
		r := &reporter{session: s, command: c, typed: systems[0], limit: *limit}
		if err := r.check(systems, *output); err != nil {
			return answer{}, err
		}
		if err := r.read(ctx, flags); err != nil {
			return answer{}, err
		}
		page, err := r.page(ctx)
		if err != nil {
			return answer{}, err
		}
		return answer{}, safefile.Write(*output, page.Write)
	})
	c.Flag("format").Hidden = true
	return c
}

// A reporter fills each section of a report by running the command that the section shows.
type reporter struct {
	session *session
	command *cobra.Command
	typed   string
	limit   time.Duration

	input     bytes.Buffer // what was read from standard input, for each command to read again
	of        subject
	structure structure.Structure
	given     *components
	called    names
	scenarios []scenario // none without components, or for lifetimes without times
}

func (r *reporter) check(systems []string, output string) error {
	switch extension := strings.ToLower(filepath.Ext(output)); {
	case len(systems) > 1:
		return errs.Inputf("a report is on one system, and %q is a second; write a report for each", errs.Excerpt(systems[1]))
	case output == "":
		return errs.Inputf("report needs the name of the page: give --output FILE.html")
	case extension != ".html" && extension != ".htm":
		return errs.Inputf("--output %q: a report is an HTML page, so end the name in .html; for a PDF, print the page", errs.Excerpt(output))
	case r.command.Flag("format").Changed:
		return errs.Inputf("a report is always HTML; leave out --format")
	case r.limit <= 0:
		return errs.Inputf("--time-limit is %v; give a positive time, such as 30s", r.limit)
	}
	return safefile.Check(output)
}

// checkRereadable refuses a pipe, which only the first section could read.
func checkRereadable(path string) error {
	if info, err := os.Stat(path); err == nil && path != "-" && !info.IsDir() && !info.Mode().IsRegular() {
		return errs.Inputf("%q is not a file that each section of a report can read again; save it to one, or pipe it in and give -", path)
	}
	return nil
}

// read finds all bad input before any section begins, so that none is taken for a reason to leave one out.
func (r *reporter) read(ctx context.Context, flags *componentFlags) error {
	if path, inFile := strings.CutPrefix(r.typed, "@"); inFile {
		if err := checkRereadable(path); err != nil {
			return err
		}
	}
	if err := checkRereadable(flags.file); err != nil {
		return err
	}
	r.session.stdin = io.TeeReader(r.session.stdin, &r.input)
	subjects, err := r.session.subjects([]string{r.typed})
	if err != nil {
		return err
	}
	r.of = subjects[0]
	if r.structure, err = structure.Handle(r.of.System).Open(); err != nil {
		return err
	}
	if r.given, err = r.session.readComponents(ctx, flags); err != nil {
		return err
	}
	if r.called, err = r.given.names(r.of); err != nil {
		return err
	}
	return r.readModels()
}

func (r *reporter) readModels() (err error) {
	if r.given.given("components") {
		_, err = r.given.rowOrder(r.of)
	}
	if err != nil || r.given.quantity == datafile.NoQuantity {
		return err
	}
	if r.hasLifetimes() && !r.given.given("t") {
		life, err := r.given.lifetimes(r.of)
		if err == nil {
			_, err = engine.LifeHandle(life).Bind(r.of.Size())
		}
		return err
	}
	r.scenarios, err = r.given.scenarios(r.of)
	for i := 0; i < len(r.scenarios) && err == nil; i++ {
		_, err = engine.ModelHandle(r.scenarios[i].model).States(r.structure)
	}
	return err
}

func (r *reporter) hasLifetimes() bool { return r.given.quantity == datafile.Life }

func (r *reporter) page(ctx context.Context) (report.Page, error) {
	page := report.Page{
		Title:   r.title(),
		Summary: r.summary(),
		Program: strings.TrimSpace("consec " + buildVersion()),
		Command: "consec " + shellWords(r.session.args),
		Digits:  r.session.digits,
	}
	for _, part := range []func(context.Context) ([]report.Section, error){
		r.systemSections, r.componentSections, r.reliabilitySections, r.curveSections, r.lifetimeSections, r.signatureSections, r.importanceSections,
	} {
		sections, err := part(ctx)
		if err != nil {
			return page, err
		}
		page.Sections = append(page.Sections, sections...)
	}
	for _, section := range page.Sections {
		if section.LeftOut != "" && section.Command != "" {
			r.session.note("left out %q: %s", section.Title, section.LeftOut)
		}
	}
	return page, nil
}

// A topic is a section that a command fills.
type topic struct {
	title, text, method string
	// question is the command, and flags are what follows the system.
	question string
	flags    []string
	table    report.Table
	// picture names the file of --plot, for a section with a figure.
	picture string
	// prepare, if set, does the work that is needed to know more of the topic.
	prepare func(context.Context, *topic) error
	drawing report.Drawing
	// drawnOnly says that the drawing stands for the command's table.
	drawnOnly bool
}

func (r *reporter) arguments(t topic) []string {
	args := slices.Concat([]string{t.question, r.typed}, t.flags)
	if flag := r.command.Flag("digits"); flag.Changed {
		args = append(args, "--digits", flag.Value.String())
	}
	if flag := r.command.Flag("max-memory"); flag.Changed {
		args = append(args, "--max-memory", fmt.Sprint(int64(r.session.maxMemory)))
	}
	if t.picture != "" {
		args = append(args, "--plot", t.picture+".svg")
	}
	return args
}

// sections runs each topic within the time limit.
func (r *reporter) sections(ctx context.Context, topics ...topic) (sections []report.Section, _ error) {
	for _, t := range topics {
		timed, stop := context.WithTimeout(ctx, r.limit)
		section, err := r.fill(timed, &t)
		stop()
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, context.DeadlineExceeded):
			section.LeftOut = fmt.Sprintf("it takes more than %v; give a longer --time-limit, or run its command", r.limit)
		case errs.IsLimit(err) || errs.IsInput(err) || errors.Is(err, consec.ErrAccuracy):
			section.LeftOut, _, _ = strings.Cut(err.Error(), "\n")
		case err != nil:
			return nil, err
		}
		section.Title, section.Command = t.title, "consec "+shellWords(r.arguments(t))
		sections = append(sections, section)
	}
	return sections, nil
}

func (r *reporter) fill(ctx context.Context, t *topic) (report.Section, error) {
	if t.prepare != nil {
		if err := t.prepare(ctx, t); err != nil {
			return report.Section{}, err
		}
	}
	if t.drawnOnly {
		return report.Section{Drawing: t.drawing}, nil
	}
	var found answer
	inner := &session{stdin: bytes.NewReader(r.input.Bytes()), stdout: io.Discard, stderr: io.Discard, kept: &found}
	if err := inner.execute(ctx, r.arguments(*t)); err != nil {
		return report.Section{}, err
	}
	shown := t.table
	shown.Table, shown.Hide = found.table, append(slices.Clone(shown.Hide), "system")
	section := report.Section{Text: t.text, Drawing: t.drawing, Tables: []report.Table{shown}, Method: t.method}
	// What was noted on reading the components is in their own section.
	section.Notes = slices.DeleteFunc(inner.notes, func(note string) bool { return slices.Contains(r.session.notes, note) })
	var err error
	if t.picture != "" {
		section.Figure, err = found.figure()
	}
	return section, err
}

// inapplicable is a section that has no meaning for the components given.
func inapplicable(title, reason string) ([]report.Section, error) {
	return []report.Section{{Title: title, LeftOut: reason}}, nil
}

package cli

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var rewrite = flag.Bool("rewrite", false, "put the output of the manual's examples into the manual")

// A shell runs commands as a reader would, in a folder that holds the examples.
type shell struct {
	t      *testing.T
	folder string
}

func newShell(t *testing.T) shell {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the manual's commands are for bash, which is not installed")
	}
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../../examples")); err != nil {
		t.Fatal(err)
	}
	return shell{t, folder}
}

func (s shell) run(line string) string {
	command := exec.CommandContext(s.t.Context(), "bash", "-o", "pipefail", "-c", line)
	command.Dir = s.folder
	output, err := command.CombinedOutput()
	if err != nil {
		s.t.Errorf("%s: %v\n%s", line, err, output)
	}
	return string(output)
}

// replay runs the commands of a page, and returns the page with the output of
// those marked "$ " as it is now. Blocks fenced as bash are too slow to run.
func (s shell) replay(page string) string {
	inTable := regexp.MustCompile("`(consec [^`]+)`")
	var out strings.Builder
	fence := ""
	for line := range strings.Lines(page) {
		text := strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(text, "```") && fence == "":
			fence = text
		case strings.HasPrefix(text, "```"):
			fence = ""
		case fence == "```console" && strings.HasPrefix(line, "$ "):
			line += s.run(text[2:])
		case fence == "```console":
			line = ""
		case fence == "```" || fence == "" && strings.HasPrefix(line, "    "):
			if strings.HasPrefix(text, "consec ") || strings.HasPrefix(text, "printf ") {
				s.run(text)
			}
		case strings.HasPrefix(line, "|"):
			for _, match := range inTable.FindAllStringSubmatch(line, -1) {
				s.run(strings.ReplaceAll(match[1], `\|`, "|"))
			}
		}
		out.WriteString(line)
	}
	return out.String()
}

func TestTheManualRunsAsWritten(t *testing.T) {
	pages, err := filepath.Glob("../../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no manual:", err)
	}
	for _, path := range append(pages, "../../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			switch now := newShell(t).replay(string(page)); {
			case now == string(page):
			case *rewrite:
				if err := os.WriteFile(path, []byte(now), 0o644); err != nil {
					t.Fatal(err)
				}
			default:
				t.Errorf("the output of an example has changed; if it should have, run this test with -rewrite. It is now:\n%s", now)
			}
		})
	}
}

func TestTheExamplesInTheHelpRun(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	commands := regexp.MustCompile(`(?m)^([a-z-]+)\t`).FindAllStringSubmatch(s.run("consec __complete ''"), -1)
	if len(commands) < 15 {
		t.Fatalf("completion offers only %v", commands)
	}
	for _, command := range append(commands, []string{"", ""}) {
		_, examples, found := strings.Cut(s.run("consec help "+command[1]), "Examples:\n")
		if !found && command[1] != "help" && command[1] != "completion" {
			t.Errorf("the help of %s has no examples", command[1])
		}
		examples, _, _ = strings.Cut(examples, "\n\n")
		for line := range strings.Lines(examples) {
			s.run(line)
		}
	}
}

package main

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|ofl|third_party_licenses)`)

// notices gathers the licences of Go and of every module that a program is compiled from. Fonts
// and borrowed code have theirs beside them, so the folders between a package and its module count too.
func notices(program string, target platform) ([]byte, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	listed, err := target.goTool("list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	goRoot, err := target.goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	root := strings.TrimSpace(string(goRoot))
	paths := map[string]string{} // by heading
	for line := range strings.Lines(string(listed) + "Go\t" + root + "\t" + root) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		name, top := fields[0], fields[1]
		found := licences(top, fields[2])
		if len(found) == 0 {
			return nil, fmt.Errorf("%s has no licence file in %s", name, top)
		}
		for _, path := range found {
			paths[name+": "+filepath.ToSlash(path[len(top)+1:])] = path
		}
	}
	text := []byte("This program holds the following software and fonts, under their own licences.\n")
	for _, heading := range slices.Sorted(maps.Keys(paths)) {
		licence, err := os.ReadFile(paths[heading])
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "\n%s\n%s\n\n%s", heading, strings.Repeat("=", len(heading)), licence)
	}
	return text, nil
}

// licences lists the licence files in a folder and in those above it, up to the top one.
func licences(top, folder string) (paths []string) {
	for ; len(folder) >= len(top); folder = filepath.Dir(folder) {
		goFonts, _ := filepath.Glob(filepath.Join(folder, "ttfs", "README")) // their licence has no usual name
		paths = append(paths, goFonts...)
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if !licenceName.MatchString(entry.Name()) || strings.HasSuffix(entry.Name(), ".go") {
				continue
			}
			_ = filepath.WalkDir(filepath.Join(folder, entry.Name()), func(path string, inner fs.DirEntry, err error) error {
				if err != nil || !inner.IsDir() { // what cannot be read is reported when it is
					paths = append(paths, path)
				}
				return nil
			})
		}
	}
	return paths
}

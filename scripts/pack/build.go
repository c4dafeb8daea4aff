package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// A file has a name with forward slashes.
type file struct {
	name       string
	content    []byte
	executable bool
}

// A build is the program for one platform.
type build struct {
	platform
	version         string
	binary, notices file
}

func (p platform) goTool(args ...string) ([]byte, error) {
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s for %s/%s: %w", args[0], p.os, p.arch, err)
	}
	return output, nil
}

func compile(version string, target platform) (build, error) {
	b := build{target, version, file{name: "consec", executable: true}, file{name: "NOTICES.txt"}}
	if target.os == "windows" {
		b.binary.name += ".exe"
	}
	folder, err := os.MkdirTemp("", "consec-")
	if err != nil {
		return b, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, b.binary.name)
	linker := "-s -w -X " + module + "/internal/app/cli.version=" + version
	if _, err := target.goTool("build", "-trimpath", "-buildvcs=false", "-ldflags", linker, "-o", path, program); err != nil {
		return b, err
	}
	if b.binary.content, err = os.ReadFile(path); err != nil {
		return b, err
	}
	b.notices.content, err = notices(program, target)
	return b, err
}

// readFiles reads the files under a folder that match the patterns. Each pattern must match some.
func readFiles(folder string, patterns ...string) (files []file, _ error) {
	root := os.DirFS(folder)
	for _, pattern := range patterns {
		names, _ := fs.Glob(root, pattern)
		if len(names) == 0 {
			return nil, fmt.Errorf("there is no %s in %s; run this from the root of the module", pattern, folder)
		}
		for _, name := range names {
			content, err := fs.ReadFile(root, name)
			if err != nil {
				return nil, err
			}
			files = append(files, file{name: name, content: content})
		}
	}
	return files, nil
}

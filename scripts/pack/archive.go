package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
)

func manual(root string) ([]file, error) {
	return readFiles(root, "LICENSE", "README.md", "CITATION.cff", "docs/*", "examples/*", "clients/python/README.md")
}

// archive packs the program with its manual.
func archive(b build) (file, error) {
	files, err := manual(".")
	if err != nil {
		return file{}, err
	}
	if err := checkLinks(files); err != nil {
		return file{}, err
	}
	folder := fmt.Sprintf("consec-%s-%s-%s", b.version, b.os, b.arch)
	files = under(folder, append(files, b.binary, b.notices)...)
	if b.os == "windows" {
		return zipped(folder+".zip", files)
	}
	return tarred(folder+".tar.gz", files)
}

func under(folder string, files ...file) (moved []file) {
	for _, f := range files {
		moved = append(moved, file{folder + "/" + f.name, f.content, f.executable})
	}
	return moved
}

var (
	link    = regexp.MustCompile(`\]\(([^):#\s]*)(?:#([^)\s]+))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notWord = regexp.MustCompile(`[^\pL\pN _-]`)
)

// checkLinks refuses a link in a Markdown file to a file or a heading that is not among the files.
func checkLinks(files []file) (err error) {
	targets := map[string]bool{}
	for _, f := range files {
		targets[f.name+"#"] = true
		for _, match := range heading.FindAllStringSubmatch(string(f.content), -1) {
			anchor := strings.ReplaceAll(notWord.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
			targets[f.name+"#"+anchor] = true
		}
	}
	pages := slices.DeleteFunc(slices.Clone(files), func(f file) bool { return path.Ext(f.name) != ".md" })
	for _, page := range pages {
		for _, match := range link.FindAllStringSubmatch(string(page.content), -1) {
			name := page.name
			if match[1] != "" {
				name = path.Join(path.Dir(page.name), match[1])
			}
			if !targets[name+"#"+match[2]] {
				err = errors.Join(err, fmt.Errorf("%s links to %s, which an archive does not hold", page.name, match[0][1:]))
			}
		}
	}
	return err
}

// stamp is the time of every packed file, so that a build can be repeated to the byte.
func stamp() time.Time { return time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC) }

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

func zipped(name string, files []file) (file, error) {
	var packed bytes.Buffer
	writer := zip.NewWriter(&packed)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: stamp()}
		header.SetMode(f.mode())
		entry, err := writer.CreateHeader(header)
		if err == nil {
			_, err = entry.Write(f.content)
		}
		if err != nil {
			return file{}, err
		}
	}
	err := writer.Close()
	return file{name: name, content: packed.Bytes()}, err
}

func tarred(name string, files []file) (file, error) {
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	writer := tar.NewWriter(compressor)
	for _, f := range files {
		err := writer.WriteHeader(&tar.Header{Name: f.name, Size: int64(len(f.content)), Mode: int64(f.mode()), ModTime: stamp()})
		if err == nil {
			_, err = writer.Write(f.content)
		}
		if err != nil {
			return file{}, err
		}
	}
	err := errors.Join(writer.Close(), compressor.Close())
	return file{name: name, content: packed.Bytes()}, err
}

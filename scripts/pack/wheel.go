package main

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
)

const metadata = `Metadata-Version: 2.4
Name: consec
Version: %s
Summary: The exact reliability of consecutive systems, scan statistics, run rules and fault trees
Project-URL: Source, https://%s
License-File: LICENSE
License-File: NOTICES.txt
Classifier: Typing :: Typed
Requires-Python: >=3.10
Description-Content-Type: text/markdown

%s`

// wheel packs the Python package with the program, which pip puts on the path as one of its scripts.
func wheel(b build) (file, error) {
	python, err := readFiles("clients/python", "README.md", "consec/*.py", "consec/py.typed")
	if err != nil {
		return file{}, err
	}
	licence, err := readFiles(".", "LICENSE")
	if err != nil {
		return file{}, err
	}
	version := strings.NewReplacer("v", "", "-rc.", "rc", "-", "").Replace(b.version)
	stem, readme := "consec-"+version, python[0]
	tags := []byte("Wheel-Version: 1.0\nGenerator: consec\nRoot-Is-Purelib: false\n")
	for tag := range strings.SplitSeq(b.wheelTags, ".") {
		tags = fmt.Appendf(tags, "Tag: py3-none-%s\n", tag)
	}
	files := slices.Concat(
		python[1:],
		under(stem+".data/scripts", b.binary),
		under(stem+".dist-info/licenses", licence[0], b.notices),
		under(stem+".dist-info",
			file{name: "METADATA", content: fmt.Appendf(nil, metadata, version, module, readme.content)},
			file{name: "WHEEL", content: tags}),
	)
	files = append(files, record(stem+".dist-info/RECORD", files))
	return zipped(stem+"-py3-none-"+b.wheelTags+".whl", files)
}

// record lists each file with its hash and size, and then itself with neither.
func record(name string, files []file) file {
	var lines []byte
	for _, f := range files {
		hash := sha256.Sum256(f.content)
		lines = fmt.Appendf(lines, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(hash[:]), len(f.content))
	}
	return file{name: name, content: fmt.Appendf(lines, "%s,,\n", name)}
}

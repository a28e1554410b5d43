// Package docs checks the Go in the README and in the pages beside this file, and the listing of the API.
//
// Each go block is a whole program, or else statements that may use a graph g
// and the packages in imports. If the next block is marked text, it is what the
// Go prints; if not, the Go must print nothing.
package docs

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/cells/cells"

var imports = []string{
	"context", "encoding/json", "errors", "expvar", "fmt", "log/slog", "maps", "net/http", "os", "slices", "strings", "sync", "time",
	"cmp", "sync/atomic", "text/template", module, module + "/async", module + "/collections", module + "/inspect", module + "/sheet", module + "/topo",
	module + "/undo",
}

var fence = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

type sample struct{ place, code, output string }

func samples(t *testing.T) (all []sample) {
	t.Helper()
	pages, err := filepath.Glob("*.md")
	require.NoError(t, err)
	for _, page := range append(pages, "../README.md") {
		data, err := os.ReadFile(page)
		require.NoError(t, err)
		text := strings.ReplaceAll(string(data), "\r\n", "\n")
		blocks := fence.FindAllStringSubmatch(text, -1)
		for i, block := range blocks {
			if block[1] != "go" {
				continue
			}
			before, _, _ := strings.Cut(text, block[0])
			line := 1 + strings.Count(before, "\n")
			s := sample{place: fmt.Sprintf("%s:%d", path.Base(page), line), code: block[2]}
			if i+1 < len(blocks) && blocks[i+1][1] == "text" {
				s.output = blocks[i+1][2]
			}
			all = append(all, s)
		}
	}
	return all
}

// source turns s into a file with a function of the given name, so that all link as one program.
// A whole program needs a package to itself. The others share one, which compiles generic code once for them all.
func (s sample) source(name string) (dir, source string) {
	if program, ok := strings.CutPrefix(s.code, "package main"); ok {
		return strings.ToLower(name), "package sample" + strings.Replace(program, "func main()", "func "+name+"()", 1)
	}
	body := "g := cells.New()\n_ = g\n{\n" + s.code + "}\n"
	source = "package sample\n"
	for _, p := range imports {
		if regexp.MustCompile(`(^|[^.\w])` + path.Base(p) + `\.[A-Z]`).MatchString(body) {
			source += fmt.Sprintf("import %q\n", p)
		}
	}
	return "statements", source + "func " + name + "() {\n" + body + "}\n"
}

// dependOnTheSource has go test notice a change to the library, which only a child process reads.
func dependOnTheSource(t *testing.T) {
	t.Helper()
	require.NoError(t, filepath.WalkDir("..", func(_ string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && (d.Name() == ".git" || d.Name() == "node_modules") {
			return fs.SkipDir
		}
		return err
	}))
}

// The samples are built as a user would: in a module outside this one, which
// has no other dependency and may download none.
func TestSamplesPrintWhatThePagesSay(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("this port cannot run the go command")
	}
	dependOnTheSource(t)
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	dir := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.MkdirAll(filepath.Join(dir, path.Dir(name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}

	all := samples(t)
	require.NotEmpty(t, all)
	var uses, cases strings.Builder
	for i, s := range all {
		name := fmt.Sprint("Sample", i)
		pkg, source := s.source(name)
		write(fmt.Sprintf("%s/s%d.go", pkg, i), fmt.Sprintf("//line %s\n%s", s.place, source))
		fmt.Fprintf(&uses, "import s%d \"samples/%s\"\n", i, pkg)
		fmt.Fprintf(&cases, "case %q: s%d.%s()\n", s.place, i, name)
	}
	write("main.go", fmt.Sprintf("package main\nimport \"os\"\n%sfunc main() { switch os.Args[1] {\n%s} }\n", &uses, &cases))
	write("go.mod", fmt.Sprintf("module samples\ngo 1.25\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, root))

	program := filepath.Join(dir, "samples.exe")
	// The samples run for a moment, so optimizing them is waste.
	// A flag that reached other packages, as -trimpath does, would compile the library and the standard one again.
	build := exec.CommandContext(t.Context(), "go", "build", "-gcflags=samples/...=-N -l -dwarf=false", "-ldflags=-s", "-o", program)
	build.Dir, build.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	out, err := build.CombinedOutput()
	require.NoError(t, err, "%s", out)

	for _, s := range all {
		out, err := exec.CommandContext(t.Context(), program, s.place).CombinedOutput()
		assert.NoError(t, err, s.place)
		assert.Equal(t, s.output, string(out), s.place)
	}
}

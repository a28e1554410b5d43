// Package browsertest drives the project's web pages in Chromium, which must be on the PATH.
package browsertest

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

var screenshots = flag.Bool("screenshots", false, "redraw the pictures in docs")

// serve runs an example, and returns the first URL that it prints.
func serve(t *testing.T, example string, args ...string) string {
	t.Helper()
	return serveFrom(t, "examples/"+example, args...)
}

// programs is the folder of the commands that have been built.
var programs string

func TestMain(m *testing.M) {
	var err error
	programs, err = os.MkdirTemp("", "browsertest")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(programs) }() // it is temporary anyway
	m.Run()
	stopBrowser()
}

// building lets one test at a time build a command.
var building sync.Mutex

// built returns the path of the command in a folder of the project, which it builds on first use.
func built(t *testing.T, folder string) string {
	t.Helper()
	building.Lock()
	defer building.Unlock()
	program := filepath.Join(programs, folder)
	if _, err := os.Stat(program); err == nil {
		return program
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program)
	build.Dir = filepath.Join("../..", folder)
	out, err := build.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return program
}

// serveFrom is serve for the command in any folder of the project.
func serveFrom(t *testing.T, folder string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), built(t, folder), args...)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test has killed it
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if url := regexp.MustCompile(`http://\S+`).FindString(lines.Text()); url != "" {
			return url
		}
	}
	require.FailNow(t, "the example printed no URL")
	return ""
}

// The tests share one Chromium, as it is slow to start. Each has its own server and windows.
var (
	stopBrowser  = func() {}
	startBrowser = sync.OnceValues(func() (context.Context, error) {
		opts := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU,
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
		if os.Geteuid() == 0 { // Chromium has no sandbox for root
			opts = append(opts, chromedp.NoSandbox)
		}
		ctx, stopProcess := chromedp.NewExecAllocator(context.Background(), opts...)
		ctx, stop := chromedp.NewContext(ctx)
		stopBrowser = func() {
			stop()
			stopProcess()
		}
		return ctx, chromedp.Do(ctx)
	})
)

func newBrowser(t *testing.T) context.Context {
	t.Helper()
	ctx, err := startBrowser()
	require.NoError(t, err)
	return ctx
}

// A tab fails its test if its page throws an exception.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func open(browser context.Context, t *testing.T, url string, width, height int64) tab {
	t.Helper()
	ctx, stop := chromedp.NewContext(browser, chromedp.WithNewWindow(true))
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(ctx))
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(url))
	b.eval(`window.thrown = []; for (const kind of ["error", "unhandledrejection"]) addEventListener(kind, (e) => thrown.push(e.message ?? e.reason))`)
	t.Cleanup(func() { b.expect("thrown", "") })
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, stop := context.WithTimeout(b.ctx, time.Minute)
	defer stop()
	require.NoError(b.t, chromedp.Do(ctx, steps...))
}

func (b tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// eval returns what the script comes to, as a string. In it, $ and $$ select elements.
func (b tab) eval(script string) string {
	b.t.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](fmt.Sprintf(
		"{ const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)]; String(eval(%q)) }", script)))
	require.NoError(b.t, err, script)
	return got
}

// expect waits for the script to come to what the regular expression matches, whole.
func (b tab) expect(script, pattern string) {
	b.t.Helper()
	want := regexp.MustCompile("(?s)^(" + pattern + ")$")
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		got := b.eval(script)
		if want.MatchString(got) {
			return
		}
		require.True(b.t, time.Now().Before(deadline), "%s is %q, which does not match %s", script, got, want)
	}
}

func (b tab) expectText(selector, pattern string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("$(%q)?.textContent", selector), pattern)
}

func (b tab) screenshot(name string) {
	b.t.Helper()
	if *screenshots {
		png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		require.NoError(b.t, err)
		require.NoError(b.t, os.WriteFile(filepath.Join("../../docs", name), png, 0o644))
	}
}

package cli

import (
	"bytes"
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

func openBrowser(t *testing.T) context.Context {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
		t.Cleanup(stop)
		ctx, stop = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))...)
		t.Cleanup(stop)
		ctx, stop = chromedp.NewContext(ctx)
		t.Cleanup(stop)
		return ctx
	}
	t.Skip("there is no chromium or chrome on the PATH, so the report is not tried in a browser")
	return nil
}

// rendering is what a browser made of a page.
type rendering struct {
	Width, Active int
	Overflowing   []string // elements that pass the edge of the screen, or scroll sideways
	Cells, Labels []string
}

const inspectRendering = `(() => {
	const all = selector => [...document.querySelectorAll(selector)];
	return {
		Width: document.documentElement.scrollWidth,
		Active: all('script, img, iframe, [onerror], [src]').length,
		Overflowing: all('body :not(svg *)').filter(e => e.getBoundingClientRect().right > 375 || e.scrollWidth > e.clientWidth + 1 && e.clientWidth > 0)
			.map(e => e.outerHTML.slice(0, 80)).slice(0, 5),
		Cells: all('td').map(e => e.textContent),
		Labels: all('svg text').map(e => e.textContent.trim()),
	};
})()`

func TestReportInBrowser(t *testing.T) {
	ctx := openBrowser(t)
	var lock sync.Mutex
	var fetched []string
	err := chromedp.Listen(ctx, func(event any) {
		if request, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(request.Request.URL, "data:") {
			lock.Lock()
			defer lock.Unlock()
			fetched = append(fetched, request.Request.URL)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	components := "name,type\n<script>,<script>\n</svg><img src=x.png onerror=1>,B\n" + strings.Repeat("long", 40) + ",B\n"
	var pages []string
	for _, args := range [][]string{
		{"circular-consecutive-2-out-of-3:F", "--components", "-", "--life", reportLaw, "--t", "300"},
		{"series(parallel(a, b), c)", "--components", "-", "--q", "1e-7"},
		{"30-within-100-out-of-1e15:F", "--q", "0.01:0.1:0.01"},
	} {
		path, _ := writeReport(t, components, args...)
		address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
		pages = append(pages, address)
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(375, 700, chromedp.EmulateMobile), chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		seen, err := chromedp.Run(ctx, chromedp.Evaluate[rendering](inspectRendering))
		if err != nil || seen.Width != 375 || seen.Active > 0 || len(seen.Overflowing) > 0 {
			t.Errorf("%s: error %v, width %d, %d active elements, overflowing %q", args[0], err, seen.Width, seen.Active, seen.Overflowing)
		}
		if slices.Contains(args, "--components") && !(slices.Contains(seen.Cells, "<script>") && slices.Contains(seen.Labels, "<script>")) {
			t.Errorf("%s: the name <script> is not text in both a table and a figure", args[0])
		}
		if pdf, err := chromedp.Run(ctx, chromedp.PrintToPDF()); err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
			t.Errorf("%s does not print: %v", args[0], err)
		}
	}
	lock.Lock()
	defer lock.Unlock()
	if !slices.Equal(fetched, pages) {
		t.Errorf("the browser fetched %q, want only %q", fetched, pages)
	}
}

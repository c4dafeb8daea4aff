package web

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"
)

func TestPage(t *testing.T) {
	browser := findBrowser(t)
	folder := buildSite(t)
	t.Run("size", func(t *testing.T) { checkSize(t, folder) })
	v := startVisit(t, browser, folder)
	v.do(chromedp.EmulateViewport(1200, 800), chromedp.Navigate(v.site))
	v.expect("table", "0.99747") // the example of the README
	for _, part := range []struct {
		name string
		run  func(visit)
	}{
		{"typing", typing}, {"links", links}, {"errors", errorsBesideFields}, {"files", droppedFiles},
		{"saving", saving}, {"stopping", stopping}, {"questions", everyQuestion}, {"presets", everyPreset},
	} {
		t.Run(part.name, func(t *testing.T) { part.run(visit{t, v.ctx, v.site}) })
	}
}

func checkSize(t *testing.T, folder string) {
	var compressed bytes.Buffer
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		zipper := gzip.NewWriter(&compressed)
		zipper.Write(content)
		return errors.Join(err, zipper.Close())
	})
	t.Logf("%d bytes compressed", compressed.Len())
	if err != nil || compressed.Len() >= 4e6 {
		t.Errorf("the site is past 4 MB, or: %v", err)
	}
}

func typing(v visit) {
	v.follow("reliability consecutive-2-out-of-3:F --q 0.1")
	v.expect("table", "0.019") // 2q² - q³
	v.retype("#number-k", "3\t4")
	v.retype("#flag-q", "1/2")
	v.expect("table", "0.1875") // 3 of the 16 states
	v.expect("#meaning", "3")
	const line = "reliability consecutive-3-out-of-4:F --q 1/2"
	if got := v.eval("$('#command').value + decodeURIComponent(location.hash)"); got != "consec "+line+"#"+line {
		v.Errorf("the command and the address are %s", got)
	}
	if got := v.eval("[$('#drawing').shadowRoot.querySelectorAll('.failed').length, $('#panels').children.length]"); got != "3,2" {
		v.Errorf("the failures drawn and the panels are %s, want 3,2", got)
	}
	v.pick("#kind", "k in all")
	v.retype("#number-k", "1")
	v.expect("table", "0.0625")
	v.retype("#command", "consec wait consecutive-3-out-of-n:G --p 1/2 # a coin")
	v.expect("table", "14")
	if got := v.eval("$('#number-n').value + $('#flag-p').value"); got != "n1/2" {
		v.Errorf("the form has %s", got)
	}
}

func links(v visit) {
	v.do(chromedp.Navigate("about:blank"), chromedp.Navigate(v.site+"#design%20consecutive-k-out-of-525600:F%20--q=0.02%20--target%2099%"))
	v.expect("table", "0.998353")
	v.follow(`reliability {1..2}-out-of-2:F "series(a, b)" --p '0.9, 0.5'`)
	v.expect("tbody", "1-out-of-2:F0.450.55exact2-out-of-2:F0.950.05exactseries(a, b)0.45")
	const markup = "<img src=x onerror=a>"
	v.follow(`importance 'series("` + markup + `", b)' --q 0.1`)
	v.expect("table", markup)
	v.expect("#panels", markup)
	if got := v.eval("$('#drawing').shadowRoot.textContent.includes('<img') && !$('img')"); got != "true" {
		v.Error("a name is not text in the drawing")
	}
	v.follow("'" + markup + "'")
	v.expect("#problem", markup)
}

func errorsBesideFields(v visit) {
	for _, c := range []struct{ line, field, says string }{
		{"reliability 2-out-of-3:F --q 1.5", "q", "not a probability"},
		{"reliability 2-out-of-3:F --p 0.9,0.8", "p", "covers 2"},
		{"reliability 4-out-of-3:F --p 0.9", "", "k = 4"},
		{"reliability 2-out-of-3:F --p 0.9 --digits 99", "digits", "1 to 17"},
		{"reliability 2-out-of-3:F --components absent.csv", "components", "drop it"},
		{"curve 2-out-of-3:F --life exponential(rate=1) --copula gumbel(theta=0)", "copula", "theta"},
		{"design consecutive-k-out-of-9:F --q 0.1", "target", "needs"},
		{"rules '3 in a rwo above 1'", "", "rwo"},
	} {
		v.follow(c.line)
		v.expect("[id='field-"+c.field+"'] #problem", c.says)
		if v.text("table") != "" {
			v.Errorf("%s leaves an old table", c.line)
		}
	}
	v.follow("reliability 2-out-of-3:F --q 1.5")
	v.settle()
	v.photograph("error")
	v.retype("#flag-q", "0.1")
	v.expect("table", "0.972")
	if got := v.text("#problem"); got != "" {
		v.Errorf("the message %q stays", got)
	}
}

func droppedFiles(v visit) {
	v.follow("reliability 1-out-of-100:F --q 0.1")
	v.drop("my pumps.csv", []byte("name;p\r\n<b>;0,9\r\nB;0,8\r\n"))
	v.expect("table", "0.72")
	book := excelize.NewFile()
	for i, cell := range []any{"q", 0.5, 0.5, 0.5} {
		book.SetCellValue("Sheet1", fmt.Sprint("A", i+1), cell)
	}
	workbook, err := book.WriteToBuffer()
	if err != nil {
		v.Fatal(err)
	}
	v.drop("pumps.xlsx", workbook.Bytes())
	v.expect("table", "0.125")
	v.drop("lives.csv", []byte("time\n1\n2\n3\n10\n"))
	v.retype("#flag-law", "exponential")
	v.expect("table", "rate0.25")
	v.drop("tree.xml", []byte(`<opsa-mef><define-fault-tree name="t">
		<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
		<define-basic-event name="a"><float value="0.1"/></define-basic-event>
		<define-basic-event name="b"><float value="0.3"/></define-basic-event></define-fault-tree></opsa-mef>`))
	v.expect("table", "0.970.03")
}

func saving(v visit) {
	v.follow("reliability 1-out-of-1:F --q 1/3")
	v.settle()
	for format, want := range map[string]string{
		"csv": ",0.6666666666666666,", "json": `"reliability": 0.66`, "md": "| 0.666667 |", "tex": `\begin{tabular}`,
		"svg": "<svg", "png": "PNG\r\n",
	} {
		if got := v.saved(format); !strings.Contains(got, want) {
			v.Errorf("%s is %q, want %q in it", format, got, want)
		}
	}
}

func stopping(v visit) {
	v.follow("reliability consecutive-3-out-of-1000:F --q 0.1 --method simulation --samples 1e8")
	v.await("$('#progress').value > 0 && getComputedStyle($('#stop')).visibility === 'visible'")
	v.photograph("working")
	v.eval("$('#stop').focus()")
	v.do(chromedp.KeyEvent("\r"))
	v.expect("#status", "Stopped")
	v.follow("reliability 2-out-of-3:F --p 0.9")
	v.expect("table", "0.972")
}

// everyQuestion picks each from the menu in turn, and then each kind of system and of components.
func everyQuestion(v visit) {
	for _, menu := range []string{"#question", "#kind", "#model"} {
		v.follow("reliability consecutive-2-out-of-20:F --q 0.1")
		for value := range strings.SplitSeq(v.eval("[...$('"+menu+"').options].map((option) => option.value).join('|')"), "|") {
			v.pick(menu, value)
			if value == "components" || value == "fit-stress" { // these wait for a file
				v.expect("#status", "no answer yet")
			} else {
				v.expect("thead", "e")
			}
		}
	}
}

func everyPreset(v visit) {
	count, _ := strconv.Atoi(v.eval("$('#presets').children.length"))
	if count < 10 {
		v.Fatalf("there are %d presets", count)
	}
	for i := range count {
		v.do(chromedp.EmulateViewport(1200, 800))
		link := fmt.Sprintf("$('#presets').children[%d]", i)
		v.eval(link + ".focus()")
		v.do(chromedp.KeyEvent("\r"))
		v.await(link + ".ariaCurrent === 'true'")
		v.expect("table", "e")
		v.photograph(fmt.Sprint("wide-", i))
		v.do(chromedp.EmulateViewport(360, 700, chromedp.EmulateMobile))
		if width := v.eval("document.documentElement.scrollWidth"); width != "360" {
			v.Errorf("preset %d is %s wide on a phone", i, width)
		}
		if unnamed := v.eval("[...document.querySelectorAll('input, select, textarea')]" +
			".filter((field) => !field.labels.length && !field.ariaLabel).map((field) => field.outerHTML)"); unnamed != "" {
			v.Errorf("preset %d has fields without labels: %s", i, unnamed)
		}
		v.photograph(fmt.Sprint("phone-", i))
	}
}

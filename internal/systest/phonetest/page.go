package phonetest

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/proto"
)

// Options describe the browser.
type Options struct {
	// Microphone is played round and round as the microphone: mono, at 48 kHz. With none, the user refuses it.
	Microphone []int16
	// Width and Height are the screen's. The default is what a phone's browser leaves of it: 390 by 664.
	Width, Height int
	// Script runs in each document before the page's own.
	Script string
}

// Page is a tab in a browser of its own. Elements are named by CSS selectors. A failure ends the test.
type Page struct {
	t       testing.TB
	browser *rod.Browser
	tab     *rod.Page
	kill    func()
}

// Open starts a browser and visits a URL.
func Open(t testing.TB, url string, options Options) *Page {
	t.Helper()
	more := []string{"--use-fake-ui-for-media-stream=deny"}
	if options.Microphone != nil {
		more = []string{"--use-fake-ui-for-media-stream", "--use-file-for-fake-audio-capture=" + writeWAV(t, options.Microphone)}
	}
	p := &Page{t: t}
	p.browser, p.kill = launch(t, more...)
	var err error
	p.tab, err = p.browser.Page(proto.TargetCreateTarget{})
	p.must("open a tab", err)
	if options.Width == 0 {
		options.Width, options.Height = 390, 664
	}
	p.Resize(options.Width, options.Height)
	p.call(proto.EmulationSetTouchEmulationEnabled{Enabled: true, MaxTouchPoints: new(5)})
	if options.Script != "" {
		_, err = p.tab.EvalOnNewDocument(options.Script)
		p.must("add the script", err)
	}
	p.Visit(url)
	return p
}

func (p *Page) must(what string, err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatalf("phone: %s: %v", what, err)
	}
}

// bounded is the tab, for one step.
func (p *Page) bounded() *rod.Page { return p.tab.Timeout(Patience) }

func (p *Page) call(request interface{ Call(proto.Client) error }) {
	p.t.Helper()
	p.must(fmt.Sprintf("%T", request), request.Call(p.bounded()))
}

// Visit goes to a URL, which may be the same one again. Like a trainee, it clicks past a warning of an unknown CA.
func (p *Page) Visit(url string) {
	p.t.Helper()
	err := p.bounded().Navigate(url)
	if failed, ok := errors.AsType[*rod.NavigationError](err); ok && failed.Reason == "net::ERR_CERT_AUTHORITY_INVALID" {
		p.Until("the warning is passed", func() bool {
			at, err := p.bounded().Eval(`() => { document.querySelector("#proceed-link")?.click(); return location.protocol }`)
			return err == nil && at.Value.Str() == "https:" // it fails while the page changes
		})
		err = nil
	}
	p.must("open "+url, err)
	p.must("load "+url, p.bounded().WaitLoad())
}

// Resize changes the screen.
func (p *Page) Resize(width, height int) {
	p.t.Helper()
	p.call(proto.EmulationSetDeviceMetricsOverride{Width: width, Height: height, DeviceScaleFactor: 1, Mobile: true})
}

// Eval calls a JavaScript function, awaits its result and returns that as a T.
func Eval[T any](p *Page, function string, arguments ...any) (result T) {
	p.t.Helper()
	got, err := p.bounded().Eval(function, arguments...)
	p.must("run "+function, err)
	p.must("read the result of "+function, json.Unmarshal([]byte(got.Value.JSON("", "")), &result))
	return result
}

// Text returns what an element shows, which is nothing if it is hidden or absent.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	return Eval[string](p, `s => { const e = document.querySelector(s); return e?.checkVisibility() ? e.innerText : "" }`, selector)
}

// Shows waits until an element shows some words.
func (p *Page) Shows(selector, words string) {
	p.t.Helper()
	p.Until(fmt.Sprintf("%s shows %q", selector, words), func() bool { return strings.Contains(p.Text(selector), words) })
}

// Until waits for a condition. If it never holds, the failure has the page's text and a screenshot.
func (p *Page) Until(what string, holds func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting until %s. See %s; the page shows:\n%s", what, p.Screenshot("failure"), p.Text("body"))
		}
	}
}

// Screenshot saves the screen among the test's artifacts, which `go test -artifacts` keeps, and returns the path.
func (p *Page) Screenshot(name string) string {
	p.t.Helper()
	picture, err := p.bounded().Screenshot(false, nil)
	p.must("take a screenshot", err)
	path := filepath.Join(p.t.ArtifactDir(), name+".png")
	p.must("save a screenshot", os.WriteFile(path, picture, 0o644))
	return path
}

// middle waits until an element is shown, and returns its middle.
func (p *Page) middle(selector string) (at *proto.InputTouchPoint) {
	p.t.Helper()
	p.Until(selector+" can be touched", func() bool {
		at = Eval[*proto.InputTouchPoint](p, `s => {
			const e = document.querySelector(s);
			e?.scrollIntoView({block: "nearest", inline: "nearest"});
			const box = e?.getBoundingClientRect();
			return box?.width ? {x: box.x + box.width / 2, y: box.y + box.height / 2} : null;
		}`, selector)
		return at != nil
	})
	return at
}

// Touch puts a finger on an element, and leaves it there.
func (p *Page) Touch(selector string) {
	p.t.Helper()
	p.touch(proto.InputDispatchTouchEventTypeTouchStart, p.middle(selector))
}

// Lift takes the finger off.
func (p *Page) Lift() { p.t.Helper(); p.touch(proto.InputDispatchTouchEventTypeTouchEnd) }

// CancelTouch breaks the touch off, as a phone does for a gesture of its own or an incoming call.
func (p *Page) CancelTouch() { p.t.Helper(); p.touch(proto.InputDispatchTouchEventTypeTouchCancel) }

func (p *Page) touch(kind proto.InputDispatchTouchEventType, points ...*proto.InputTouchPoint) {
	p.t.Helper()
	p.call(proto.InputDispatchTouchEvent{Type: kind, TouchPoints: append([]*proto.InputTouchPoint{}, points...)})
}

// Tap clicks an element. It uses the mouse, as a stall between a touch and its end would make a long press of it.
func (p *Page) Tap(selector string) {
	p.t.Helper()
	at := p.middle(selector)
	for _, kind := range []proto.InputDispatchMouseEventType{proto.InputDispatchMouseEventTypeMousePressed, proto.InputDispatchMouseEventTypeMouseReleased} {
		p.call(proto.InputDispatchMouseEvent{Type: kind, X: at.X, Y: at.Y, Button: proto.InputMouseButtonLeft, ClickCount: 1})
	}
}

// Type taps a field and enters text.
func (p *Page) Type(selector, text string) {
	p.t.Helper()
	p.Tap(selector)
	p.Until(selector+" has the focus", func() bool { return Eval[bool](p, `s => document.activeElement.matches(s)`, selector) })
	p.call(proto.InputInsertText{Text: text})
}

// Hide puts another tab in front.
func (p *Page) Hide() {
	p.t.Helper()
	other, err := p.browser.Page(proto.TargetCreateTarget{})
	p.must("open another tab", err)
	_, err = other.Activate()
	p.must("show another tab", err)
	p.Until("the tab is hidden", func() bool { return Eval[bool](p, `() => document.hidden`) })
}

// Freeze stops the page's scripts, while its sound runs on. Nothing else may be asked of the page until thaw.
func (p *Page) Freeze() (thaw func()) {
	p.t.Helper()
	_, err := proto.DebuggerEnable{}.Call(p.bounded())
	p.must("start the debugger", err)
	p.call(proto.DebuggerPause{})
	return func() { p.call(proto.DebuggerDisable{}) }
}

// Kill ends the browser without a word to anyone, like a phone that has left the network.
func (p *Page) Kill() { p.kill() }

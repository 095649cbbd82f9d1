package ui

import (
	"slices"
	"time"
	"unicode/utf8"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

// source is something that can hold push-to-talk down.
type source int

const (
	noSource source = iota
	fromMouse
	fromSpace
	fromF8
	fromGlobalKey
	fromPedal
	sourceCount
)

func (s source) outside() bool { return s >= fromGlobalKey }

func sourceOf(s view.PTTSource) source {
	if s < 0 || int(s) >= len(sources) {
		return noSource
	}
	return sources[s]
}

var (
	keySources = map[fyne.KeyName]source{fyne.KeySpace: fromSpace, fyne.KeyF8: fromF8}
	sources    = [...]source{view.PTTGlobalKey: fromGlobalKey, view.PTTPedal: fromPedal, view.PTTMouse: fromMouse, view.PTTSpace: fromSpace, view.PTTF8: fromF8}
)

const (
	// repeatGap is longer than the time between a key's repeats, and shorter than it takes a person to press anew.
	repeatGap = 200 * time.Millisecond
	// echoGap is how far apart the window and the global hook may report one tap of a key.
	echoGap = 250 * time.Millisecond
)

// pttState is the one path from every source to Press and Release. The first source down fixes the target. PTT is
// held until the last comes up or, in toggle mode, until any goes down again.
type pttState struct {
	mainTarget view.Target
	toggle     bool
	globalKey  string
	// onLatch hears that latched has changed.
	onLatch func()

	isDown [sourceCount]bool // so that a key's repeats cannot press again after a forced release
	// lost holds the keys whose release the driver missed. It reports their next press as a repeat.
	lost [sourceCount]bool
	// leftDown holds the keys that were down when the window lost the focus, which it regained at returned.
	leftDown [sourceCount]bool
	returned time.Time
	// unechoed went down at unechoedAt, and its twin has yet to report the same press.
	unechoed   source
	unechoedAt time.Time

	holds   [sourceCount]bool
	shared  bool // the global key's twin has reported the same press
	latched bool
	presses int
	calls   []view.CallID     // the calls that were pressed, if any
	button  fyne.CanvasObject // the button that the mouse holds
}

// HoldPTT reports that an outside source has gone down or come up. It works as a key does, on the main button's
// target, but losing the window's focus does not release it. Repeats are ignored.
func (c *Console) HoldPTT(from view.PTTSource, down bool) {
	in := c.input
	s := sourceOf(from)
	isCharacter := in.globalKey == string(fyne.KeySpace) || utf8.RuneCountInString(in.globalKey) == 1
	switch {
	case !s.outside():
	case !down:
		in.up(s)
	case s == fromGlobalKey && isCharacter && c.ptt.typing:
		in.isDown[s] = true
	default:
		in.down(s, in.mainTarget)
	}
}

// LosePTT reports that a source of [view.PTTGrip.Down] is up, although the window has not been told.
func (c *Console) LosePTT(from view.PTTSource) {
	if in, s := c.input, sourceOf(from); in.isDown[s] {
		in.lost[s] = true
		in.letUp(s)
	}
}

// FindPTT reports that a lost key is down again. It does nothing if the window has heard of its release meanwhile.
func (c *Console) FindPTT(key view.PTTSource) {
	for name, s := range keySources {
		if s == sourceOf(key) && c.input.lost[s] {
			c.input.keyDown(&fyne.KeyEvent{Name: name})
		}
	}
}

// ReleasePTT lets go of push-to-talk if the mouse or a key in the window holds or has latched it, as losing the
// window's focus does. A caller that sets its own OnExitedForeground must call it from there.
func (c *Console) ReleasePTT() { c.input.releaseAll() }

// twin is the other source that may report the same key.
func (p *pttState) twin(of source) source {
	inWindow := fromF8
	if p.globalKey != "" {
		inWindow = keySources[fyne.KeyName(p.globalKey)]
	}
	switch of {
	case fromGlobalKey:
		return inWindow
	case inWindow:
		return fromGlobalKey
	default:
		return noSource
	}
}

// echoes reports whether a key going down is the second report of one press, which then counts as the global key's.
func (in *input) echoes(from source) bool {
	twin := in.twin(from)
	if twin == noSource {
		return false
	}
	if in.unechoed != twin || !in.isDown[twin] && in.now().Sub(in.unechoedAt) >= echoGap {
		in.unechoed, in.unechoedAt = from, in.now()
		return false
	}
	in.unechoed = noSource
	if in.holds[twin] {
		in.holds[twin], in.holds[fromGlobalKey], in.shared = false, true, true
	}
	return true
}

func (in *input) down(from source, target view.Target) {
	if in.isDown[from] {
		return
	}
	defer in.tellGrip()
	in.isDown[from], in.lost[from] = true, false
	// The driver reports the first repeat after the focus returns as a press, so a stuck key would transmit again.
	stuck := in.leftDown[from] && in.now().Sub(in.returned) < repeatGap
	in.leftDown[from] = false
	if !stuck && !in.echoes(from) {
		in.press(from, target)
	}
}

func (p *pttState) pressed() bool { return slices.Contains(p.holds[:], true) }

func (in *input) press(from source, target view.Target) {
	switch {
	case in.latched:
		in.release()
	case in.pressed():
		in.holds[from] = true
	default:
		in.holds[from], in.calls, in.latched = true, target.Calls(), in.toggle && !target.IsZero()
		in.presses++
		signal(in.onLatch)
		report(in.intents.Press, target)
	}
}

func (in *input) release() {
	if !in.pressed() {
		return
	}
	in.holds, in.calls, in.latched, in.shared = [sourceCount]bool{}, nil, false, false
	in.dropMouse()
	in.tellGrip()
	signal(in.onLatch)
	signal(in.intents.Release)
}

func (in *input) dropMouse() {
	in.button, in.isDown[fromMouse] = nil, false
	in.shield.Hide()
}

// letGo ends the hold of some sources, and the press if no other holds it.
func (in *input) letGo(of func(source) bool) {
	rest := in.holds
	for s := range sourceCount {
		rest[s] = rest[s] && !of(s)
	}
	if slices.Contains(rest[:], true) {
		in.holds = rest
	} else {
		in.release()
	}
}

func (in *input) up(from source) {
	in.lost[from] = false
	in.letUp(from)
}

func (in *input) letUp(from source) {
	if !in.isDown[from] {
		return
	}
	defer in.tellGrip()
	if in.isDown[from] = false; from == fromMouse {
		in.dropMouse()
	}
	if !in.latched {
		in.letGo(func(s source) bool { return s == from || in.shared && s == fromGlobalKey && in.twin(from) == s })
	}
}

// releaseAll also forgets which keys are down, since their release will go to another window.
func (in *input) releaseAll() {
	defer in.tellGrip()
	for from := range fromGlobalKey {
		in.leftDown[from], in.isDown[from], in.lost[from] = in.isDown[from], false, false
	}
	clear(in.heldModifiers)
	in.dropMouse()
	in.letGo(func(s source) bool { return !s.outside() })
}

func (in *input) tellGrip() {
	var grip view.PTTGrip
	for named, s := range sources {
		if in.isDown[s] {
			grip.Down = append(grip.Down, view.PTTSource(named))
		}
		if in.holds[s] && !in.latched {
			grip.Holding = append(grip.Holding, view.PTTSource(named))
		}
	}
	report(in.intents.Grip, grip)
}

func (in *input) focusReturned() { in.returned = in.now() }

// releaseIfOver lets go once the press has nowhere left to go.
func (in *input) releaseIfOver(v *view.Snapshot) {
	gone := len(in.calls) > 0 && !slices.ContainsFunc(v.Calls, func(c view.Call) bool { return c.State != view.CallEnded && slices.Contains(in.calls, c.ID) })
	if gone || v.PTT.Spent == in.presses || in.latched && (!v.PTT.Toggle || v.Status.Server == view.ServerLost) {
		in.release()
	}
}

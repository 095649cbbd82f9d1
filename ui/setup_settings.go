package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// settingsSheet shows one section at a time. Every change is reported at once.
type settingsSheet struct {
	in       *input
	root     *fyne.Container
	page     *formPage
	browser  *fileBrowser
	storage  *remark
	sections []*settingsSection
	current  *settingsSection
	// prefs runs ahead of the views, so that a quick second change does not undo the first.
	prefs view.Preferences
	shown view.Setup
	drawn bool

	microphone, speaker, second *meter
}

type settingsSection struct {
	tab  *button
	name string
	form *fyne.Container
	// draw shows prefs and shown. leave, if there is one, comes when the section goes out of sight.
	draw, leave func()
}

func newSettingsSheet(in *input) *settingsSheet { return &settingsSheet{in: in} }

func (s *settingsSheet) title() string { return "Settings" }

func (s *settingsSheet) body() fyne.CanvasObject {
	s.storage = newRemark()
	s.sections = []*settingsSection{s.soundSection(), s.handsSection(), s.displaySection(), s.recordingSection(), s.mapSection()}
	tabs, forms := down(2), down(10, s.storage.root)
	for i, section := range s.sections {
		section.tab = newWideButton(s.in, "settings:"+strings.ToLower(section.name), func() { s.show(section) })
		section.tab.face.text.font = fontBold
		section.tab.onArrow = func(key fyne.KeyName) {
			if next := i + map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1}[key]; next != i && next >= 0 && next < len(s.sections) {
				s.show(s.sections[next])
				s.in.canvas.Focus(s.current.tab)
			}
		}
		tabs.Objects, forms.Objects = append(tabs.Objects, section.tab), append(forms.Objects, section.form)
	}
	s.current, s.page = s.sections[0], newFormPage(forms)
	s.browser = newFileBrowser(s.in, s.page.scroll)
	s.root = across(0, atLeast(130, 0, inset(10, 12, tabs)), rule(), grow(container.NewStack(s.page.scroll, s.browser.root)))
	return s.root
}

func (s *settingsSheet) show(section *settingsSection) {
	s.browser.close()
	signal(s.current.leave)
	s.current = section
	s.page.scroll.ScrollToTop()
	s.draw()
}

func (s *settingsSheet) opened() {
	s.draw()
	s.in.canvas.Focus(s.current.tab)
	report(s.in.intents.Setup.Watch, true)
}

func (s *settingsSheet) closed() {
	s.browser.close()
	signal(s.current.leave)
	report(s.in.intents.Setup.Watch, false)
}

func (s *settingsSheet) update(v *view.Snapshot) {
	now, was := v.Setup, s.shown
	s.microphone.set(v.Status.Microphone, inkGreen)
	s.speaker.set(now.SpeakerLevel, inkBlue)
	s.second.set(now.SecondLevel, inkBlue)
	s.browser.update(now.Folder)
	if now.Preferences != was.Preferences {
		s.prefs = now.Preferences
	} else if s.drawn && now.Equipment == was.Equipment && slices.Equal(now.Microphones, was.Microphones) &&
		slices.Equal(now.Speakers, was.Speakers) && slices.Equal(now.Ports, was.Ports) {
		return
	}
	s.shown, s.drawn = now, true
	s.draw()
}

func (s *settingsSheet) draw() {
	for _, section := range s.sections {
		l := look{inkNone, inkText}
		if section == s.current {
			l = filled(inkBlue)
		}
		section.tab.face.set(section.name, glyphNone, l)
		showIf(section.form, section == s.current)
	}
	s.storage.set(s.shown.Equipment.Storage)
	s.current.draw()
	s.settle()
}

func (s *settingsSheet) settle() { s.page.settle() }

func (s *settingsSheet) change(edit func()) {
	edit()
	report(s.in.intents.Setup.Prefer, s.prefs)
	s.draw()
}

func (s *settingsSheet) check(name, text string, value *bool) *button {
	return s.choice(name, text, func() { *value = !*value })
}

func (s *settingsSheet) choice(name, text string, edit func()) *button {
	return newButton(s.in, "settings:"+name, text, glyphNone, lookPlain, func() { s.change(edit) })
}

package ui

import (
	"fmt"
	"strconv"
	"strings"

	"muster/internal/view"
)

func (s *settingsSheet) displaySection() *settingsSection {
	const textSizeStep = 10
	p, themes := &s.prefs, across(4)
	for appearance, name := range []string{AppearanceSystem: "System", AppearanceDark: "Dark", AppearanceLight: "Light"} {
		themes.Objects = append(themes.Objects, s.choice("theme:"+strings.ToLower(name), name, func() { p.Appearance = Appearance(appearance) }))
	}
	size := newStepper(s.in, "settings:text-size", func(by int) {
		s.change(func() { p.TextSize = min(max(p.TextSize+by*textSizeStep, minTextSize), maxTextSize) })
	})
	reset := newButton(s.in, "settings:reset-panes", "Reset pane sizes", glyphNone, lookPlain, func() { signal(s.in.intents.Setup.ResetPanes) })

	return &settingsSection{name: "Display", form: down(12,
		formRow("Theme", themes), formRow("Text size", size.root),
		formRow("Panes", across(0, reset), formHint("Drag the lines between the panes to size them. Their sizes and the window's are remembered.")),
	), draw: func() {
		for appearance, b := range themes.Objects {
			setChecked(b.(*button), Appearance(appearance) == p.Appearance, glyphNone)
		}
		size.set(fmt.Sprintf("%d%%", p.TextSize), p.TextSize, minTextSize, maxTextSize)
	}}
}

func (s *settingsSheet) recordingSection() *settingsSection {
	const mostDays, mostGiB = 36500, 100_000
	in, p := s.in, &s.prefs
	record := s.check("record", "Record every transmission", &p.Record)
	lowering, problem := newConfirmation(in, "settings:keep"), newRemark()
	lowering.onChange = s.settle
	var apply *button
	edited := func(string) {
		apply.offer(true, filled(inkBlue))
		problem.set(view.Notice{})
		lowering.withdraw()
	}
	days, size := newEntry(in, "settings:days", "No limit", edited), newEntry(in, "settings:size", "No limit", edited)
	var shown [2]int
	restore := func() {
		shown = [2]int{p.KeepDays, p.KeepGiB}
		days.show(limitText(p.KeepDays))
		size.show(limitText(p.KeepGiB))
		apply.offer(false, lookPlain)
		problem.set(view.Notice{})
		lowering.withdraw()
	}
	lowering.no.action = restore
	apply = newButton(in, "settings:keep", "Apply limits", glyphNone, lookPlain, func() {
		age, ageRead := readLimit(days.Text, mostDays)
		room, roomRead := readLimit(size.Text, mostGiB)
		set := func() {
			s.change(func() { p.KeepDays, p.KeepGiB = age, room })
			restore()
		}
		switch {
		case !ageRead || !roomRead:
			problem.set(view.Notice{Severity: view.SeverityError, Text: fmt.Sprintf("A limit is a whole number, up to %d days and %d GiB. Leave it empty for none.", mostDays, mostGiB)})
			s.settle()
		case isLowerLimit(age, p.KeepDays) || isLowerLimit(room, p.KeepGiB):
			lowering.ask("What lies past the new limits is deleted for good. Lower them?", "Yes, lower and delete", set)
			in.canvas.Focus(lowering.no)
		default:
			set()
		}
	})
	days.onEnter = func(string) { apply.trigger() }
	size.onEnter = days.onEnter
	shown[0] = -1

	return &settingsSection{name: "Recording", form: down(12,
		formRow("Recording", across(0, record), formHint("Without it there is no replay and no audio export. The journal of calls and actions is still written.")),
		formRow("Keep for", across(8, atLeast(100, 0, days), newLabel("days", fontBody, inkText))),
		formRow("Keep at most", across(8, atLeast(100, 0, size), newLabel("GiB", fontBody, inkText)),
			formHint("The oldest go first. Training and each MCPTT ID have their own journal, and the limits hold for each.")),
		formRow("", across(0, apply), problem.root, lowering.root),
	), leave: restore, draw: func() {
		setChecked(record, p.Record, glyphBox)
		if shown != [2]int{p.KeepDays, p.KeepGiB} {
			restore()
		}
	}}
}

func limitText(limit int) string {
	if limit == 0 {
		return ""
	}
	return strconv.Itoa(limit)
}

func readLimit(text string, most int) (limit int, ok bool) {
	if text = strings.TrimSpace(text); text == "" {
		return 0, true
	}
	limit, err := strconv.Atoi(text)
	return limit, err == nil && limit >= 0 && limit <= most
}

func isLowerLimit(limit, than int) bool { return limit != 0 && (than == 0 || limit < than) }

// mapSection takes a box when Enter is pressed or the section is left, so that no half-typed address is fetched.
func (s *settingsSheet) mapSection() *settingsSection {
	in, p := s.in, &s.prefs
	boxes, shown := map[*entry]*string{}, map[*entry]string{}
	take := func() (changed bool) {
		for box, value := range boxes {
			text := strings.TrimSpace(box.Text)
			changed, *value = changed || text != *value, text
		}
		if changed {
			s.change(func() {})
		}
		return changed
	}
	box := func(name, placeHolder string, value *string) *entry {
		e := newEntry(in, "settings:"+name, placeHolder, nil)
		e.onEnter, boxes[e] = func(string) { take() }, value
		return e
	}
	browse := func(e *entry, caption string, kind view.FileKind) (b *button) {
		b = newButton(in, e.name+":browse", "Browse…", glyphNone, lookPlain, func() {
			s.browser.open(b, caption, e.Text, kind, func(path string) {
				e.show(path)
				take()
			})
		})
		return b
	}
	tiles, credit := box("tiles", "https://tiles.example/{z}/{x}/{y}.png", &p.TileURL), box("attribution", "As the tiles' provider asks", &p.Attribution)
	offline, areas := box("mbtiles", "None", &p.MBTiles), box("areas", "None", &p.Areas)
	apply := newButton(in, "settings:apply-map", "Load map", glyphNone, lookPlain, func() {
		if !take() {
			signal(in.intents.Setup.ReloadMap)
		}
	})
	summary, problem := newRemark(), newRemark()

	return &settingsSection{name: "Map", form: down(10,
		formRow("Tile URL", tiles, formHint("Raster tiles, fetched in the background and cached. Nothing is fetched while this is empty.")),
		formRow("Attribution", credit),
		formRow("MBTiles file", across(6, grow(offline), browse(offline, "Choose a raster MBTiles file", view.FileMBTiles)), formHint("Raster tiles that need no network.")),
		formRow("Areas file", across(6, grow(areas), browse(areas, "Choose a GeoJSON file", view.FileAreas)), formHint("GeoJSON polygons, in longitude and latitude.")),
		formRow("", across(0, apply), summary.root, problem.root),
	), leave: func() { take() }, draw: func() {
		for box, value := range boxes {
			if shown[box] != *value {
				shown[box] = *value
				box.show(*value)
			}
		}
		summary.set(view.Notice{Text: s.shown.Equipment.MapSummary})
		problem.set(view.Notice{Severity: view.SeverityError, Text: s.shown.Equipment.MapProblem})
	}}
}

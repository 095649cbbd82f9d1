package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/mcptt/geo"
	"muster/internal/narrate"
	"muster/internal/view"
)

const maxSavedName = 80

func named(name string) func(savedSelection) bool {
	return func(s savedSelection) bool { return geo.NameKey(s.Name) == geo.NameKey(name) }
}

// changeSaved edits the file, or with no edit only reads it, and then logs what was done.
func (d *desk) changeSaved(edit func([]savedSelection) []savedSelection, done string) {
	var saved []savedSelection
	var aside string
	d.ask(func(context.Context) (err error) {
		saved, aside, err = d.savedStore.change(edit)
		return err
	}, func(err error) {
		if aside != "" {
			d.report(aboutCall, "The saved selections were damaged. The file has been set aside as "+aside)
		}
		failure := "The saved selections are unchanged"
		if edit == nil {
			failure = "The saved selections cannot be read"
		}
		if d.failed(failure, storeError(err)) {
			return
		}
		d.saved = saved
		d.describeSaved()
		if done != "" {
			d.logAs(journal.KindAction, view.SeverityInfo, nil, "", done)
		}
	})
}

func (d *desk) describeSaved() {
	d.savedView = nil
	for _, s := range d.saved {
		summary := d.titleOfSelection(s.selection)
		if s.private() {
			summary = "Private · " + summary
		}
		if s.Priority > 0 {
			summary = fmt.Sprintf("Priority %d · %s", s.Priority, summary)
		}
		if kinds[s.Kind] != view.KindNormal {
			summary = narrate.KindOfCall(s.Kind) + " · " + summary
		}
		d.savedView = append(d.savedView, view.Saved{Name: s.Name, Summary: summary})
	}
}

func (d *desk) save(name string) {
	s := savedSelection{Name: strings.Join(strings.Fields(name), " "), selection: d.selection}
	if t := d.edited(); t != nil {
		s.selection = selection{Criteria: t.criteria(), Kind: t.call.State().Kind, Priority: t.view.Priority}
	}
	s.Kind = cmp.Or(s.Kind, client.Normal)
	switch d.match(); {
	case utf8.RuneCountInString(s.Name) > maxSavedName:
		d.tell(aboutCall, view.SeverityWarning, fmt.Sprintf("Not saved: a name has at most %d characters", maxSavedName))
	case d.preview.problem != "":
		d.tell(aboutCall, view.SeverityWarning, "Not saved: "+d.preview.problem)
	case !s.sound():
		d.tell(aboutCall, view.SeverityWarning, "Not saved: it needs a name, and units, criteria or a group")
	default:
		d.changeSaved(func(saved []savedSelection) []savedSelection {
			saved = append(slices.DeleteFunc(saved, named(s.Name)), s)
			slices.SortFunc(saved, func(a, b savedSelection) int { return cmp.Compare(geo.NameKey(a.Name), geo.NameKey(b.Name)) })
			return saved
		}, "Saved the selection “"+s.Name+"”")
	}
}

func (d *desk) deleteSaved(name string) {
	d.changeSaved(func(saved []savedSelection) []savedSelection { return slices.DeleteFunc(saved, named(name)) }, "Deleted the selection “"+name+"”")
}

// recall leaves out what the system no longer has or allows, and says so.
func (d *desk) recall(name string) {
	i := slices.IndexFunc(d.saved, named(name))
	if i < 0 {
		return
	}
	s, denied := d.saved[i].selection, d.denied()
	d.setSelection(s)
	d.setPriority(s.Priority)
	if (map[client.Kind]bool{client.Broadcast: denied.Broadcast, client.ImminentPeril: denied.ImminentPeril, client.Emergency: denied.Emergency})[s.Kind] {
		d.selection.Kind, d.note = client.Normal, "Your profile does not allow the kind of call that was saved, so this is a normal one."
	}
	if s.Group != "" && d.group(s.Group).ID == "" {
		d.selection.Group, d.note = "", "You are no longer a member of the group that was saved."
	}
	if gone := d.directory.unknown(s.Units); len(gone) > 0 {
		d.tick(gone, false)
		d.note = "Left out, as the directory does not have them: " + titleOf(namesOf(d, gone)) + "."
	}
}

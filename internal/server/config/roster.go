package config

import (
	"cmp"
	"strings"

	"muster/internal/roster"
)

// readRoster takes users from a spreadsheet, beside those of the [[user]] tables.
func (d *directory) readRoster(t *table, domain string, files source) (users []*User) {
	defer t.refuseUnknownKeys()
	if !t.present() {
		return nil
	}
	file, fallback := t.require("file"), t.get("profile")
	usual, given := fallback.text()
	if given && d.profiles[usual] == nil {
		fallback.fail("unknown profile %q%s", usual, suggest(usual, d.profileNames))
		return nil
	}
	name, ok := file.text()
	if !ok {
		return nil
	}
	sheet, err := roster.ReadFile(files.path(name), roster.Options{Domain: domain})
	if err != nil {
		file.fail("%v", err)
	}
	for _, problem := range sheet.Problems {
		file.fail("%s:%d: %s", name, problem.Line, problem.Text)
	}
	for _, unit := range sheet.Units {
		profile := d.profileLike(cmp.Or(unit.Profile, usual))
		switch first, taken := d.defined[unit.ID]; {
		case taken:
			file.fail("%s:%d: %s is already the ID of the %s on line %d of this file", name, unit.Line, unit.ID, first.kind, first.line)
		case unit.ID == d.psi:
			file.fail("%s:%d: %s is already the server's own identity, psi", name, unit.Line, unit.ID)
		case profile == nil && unit.Profile == "":
			file.fail("%s:%d: the row names no profile; fill in a Profile column, or set roster.profile", name, unit.Line)
		case profile == nil:
			file.fail("%s:%d: unknown profile %q%s", name, unit.Line, unit.Profile, suggest(unit.Profile, d.profileNames))
		default:
			d.defined[unit.ID] = definition{kind: kindUser, line: file.line}
			d.byKind[kindUser] = append(d.byKind[kindUser], unit.ID)
			users = append(users, &User{ID: unit.ID, Name: cmp.Or(unit.Name, unit.ID.User()), Tags: unit.Tags, Profile: profile})
		}
	}
	return users
}

// profileLike forgives the letter case, which a spreadsheet changes by itself.
func (d *directory) profileLike(name string) *Profile {
	for _, known := range d.profileNames {
		if d.profiles[name] == nil && strings.EqualFold(known, name) {
			return d.profiles[known]
		}
	}
	return d.profiles[name]
}

package roster

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"muster/internal/mcptt"
	"muster/internal/textfile"
)

// The headings of each column, as heading writes them. Of two in one file, the earlier in its list is used.
var (
	idHeadings = []string{
		"mcpttid", "mcptturi", "mcpttuserid", "mcid", "sipuri", "uri", "sipaddress", "sipid", "sip", "id", "userid",
		"unitid", "radioid", "identity",
	}
	nameHeadings    = []string{"name", "displayname", "unitname", "callsign", "fullname", "unit", "label"}
	profileHeadings = []string{"profile", "userprofile", "rights"}
	// tagHeadings are all used.
	tagHeadings = []string{"tags", "tag", "labels", "skills", "capabilities", "categories", "category"}
)

const absent = -1

// columns says where in a row each thing stands.
type columns struct {
	id, name, profile int
	tags              []int
	// headings is nil for a file without a header.
	headings []string
}

// heading reduces a cell to its letters and digits, less any remark in brackets.
func heading(cell string) string {
	cell, _, _ = strings.Cut(cell, "(")
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
}

// headerScore is how many cells are known headings, or 0 if none names the ID.
func headerScore(cells []string) int {
	known, hasID := 0, false
	for _, cell := range cells {
		key := heading(cell)
		isID := slices.Contains(idHeadings, key)
		hasID = hasID || isID
		if isID || slices.Contains(nameHeadings, key) || slices.Contains(profileHeadings, key) || slices.Contains(tagHeadings, key) {
			known++
		}
	}
	if !hasID {
		return 0
	}
	return known
}

// findHeader returns the index of the likeliest header among the first rows, and its score. A title such as
// "ID,2024-17" scores less than the real header below it.
func findHeader(rows []row) (at, score int) {
	for i, r := range rows[:min(len(rows), maxTitleRows)] {
		if s := headerScore(r.cells); s > score {
			at, score = i, s
		}
	}
	return at, score
}

// startsWithID tells the first row of a list without a header.
func startsWithID(r row) bool {
	if len(r.cells) == 0 {
		return false
	}
	_, err := mcptt.ParseID(r.cells[0])
	return err == nil
}

func readHeader(r row) (columns, error) {
	keys := make([]string, len(r.cells))
	c := columns{headings: r.cells}
	for i, cell := range r.cells {
		if keys[i] = heading(cell); slices.Contains(tagHeadings, keys[i]) {
			c.tags = append(c.tags, i)
		}
	}
	var err error
	find := func(headings []string) int {
		for _, h := range headings {
			if i := slices.Index(keys, h); i >= 0 {
				if slices.Contains(keys[i+1:], h) {
					err = fmt.Errorf("line %d: two columns are headed %q; rename one", r.line, r.cells[i])
				}
				return i
			}
		}
		return absent
	}
	c.id, c.name, c.profile = find(idHeadings), find(nameHeadings), find(profileHeadings)
	return c, err
}

func (c columns) ignored() []string {
	var unused []string
	for i, h := range c.headings {
		if h != "" && i != c.id && i != c.name && i != c.profile && !slices.Contains(c.tags, i) {
			unused = append(unused, textfile.OneLine(h))
		}
	}
	return unused
}

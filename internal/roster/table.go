package roster

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"muster/internal/mcptt"
	"muster/internal/textfile"
)

// maxTitleRows is how far down the header is looked for, not counting empty rows.
const maxTitleRows = 50

var (
	errNoHeader = errors.New(`it is not a roster: no column is headed "ID", "MCPTT ID" or "URI"`)
	errTooLong  = fmt.Errorf("it has more rows than the limit of %d", MaxRows)
)

// row is a row that is not empty: its trimmed cells, or why they cannot be told apart.
type row struct {
	line  int
	cells []string
	fault string
}

// table collects the rows of either format.
type table struct {
	rows []row
	// separated says that a stray separator can shift a row's cells.
	separated bool
}

func (t *table) add(r row) error {
	if len(r.cells) > maxColumns {
		return fmt.Errorf("line %d has more columns than the limit of %d", r.line, maxColumns)
	}
	for i, cell := range r.cells {
		r.cells[i] = trim(cell)
	}
	if r.fault == "" && filled(r.cells) == 0 {
		return nil
	}
	if t.rows = append(t.rows, r); len(t.rows) > MaxRows+maxTitleRows {
		return errTooLong
	}
	return nil
}

// filled is the number of cells up to the last that is not empty.
func filled(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

// keptAsText is the formula with which exports stop a spreadsheet from dropping leading zeros.
var keptAsText = regexp.MustCompile(`^="([^"]*)"$`)

func trim(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a' })
	if strings.HasPrefix(cell, "=") {
		return keptAsText.ReplaceAllString(cell, "$1")
	}
	return cell
}

func (t *table) split() (columns, []row, error) {
	switch at, score := findHeader(t.rows); {
	case len(t.rows) == 0:
		return columns{}, nil, errors.New("it is empty")
	case score > 0:
		c, err := readHeader(t.rows[at])
		return c, t.rows[at+1:], err
	case startsWithID(t.rows[0]):
		return columns{id: 0, name: 1, tags: []int{2}, profile: 3}, t.rows, nil
	default:
		return columns{}, nil, errNoHeader
	}
}

func (t *table) roster(format string, o Options) (Roster, error) {
	c, rows, err := t.split()
	if err != nil {
		return Roster{}, err
	}
	if len(rows) > MaxRows {
		return Roster{}, errTooLong
	}
	roster := Roster{Format: format, Ignored: c.ignored()}
	firstLine := make(map[mcptt.ID]int, len(rows))
	for _, r := range rows {
		if c.headings != nil && slices.Equal(r.cells, c.headings) { // repeated on each page
			continue
		}
		unit, err := t.unit(c, r, o)
		if first := firstLine[unit.ID]; err == nil && first != 0 {
			err = fmt.Errorf("%s is a duplicate of line %d", unit.ID, first)
		}
		if err != nil {
			roster.Problems = append(roster.Problems, Problem{r.line, err.Error()})
			continue
		}
		firstLine[unit.ID] = r.line
		roster.Units = append(roster.Units, unit)
	}
	if len(roster.Units)+len(roster.Problems) == 0 {
		return Roster{}, errors.New("it has a header but no units")
	}
	return roster, nil
}

func (t *table) unit(c columns, r row, o Options) (Unit, error) {
	if r.fault != "" {
		return Unit{}, errors.New(r.fault)
	}
	if n := filled(r.cells); t.separated && c.headings != nil && n > len(c.headings) {
		return Unit{}, fmt.Errorf("the row has %d cells and the header %d; put quotes round a cell that holds the separator", n, len(c.headings))
	}
	cell := func(i int) string {
		if i == absent || i >= len(r.cells) {
			return ""
		}
		return r.cells[i]
	}
	id, err := readID(cell(c.id), o.domain())
	unit := Unit{ID: id, Name: textfile.OneLine(cell(c.name)), Profile: textfile.OneLine(cell(c.profile)), Line: r.line}
	seen := map[string]bool{}
	for _, i := range c.tags {
		for tag := range strings.FieldsFuncSeq(cell(i), func(r rune) bool { return strings.ContainsRune(",;|\n\t", r) }) {
			tag = textfile.OneLine(tag)
			if key := strings.ToLower(tag); tag != "" && !seen[key] {
				seen[key] = true
				unit.Tags = append(unit.Tags, tag)
			}
		}
	}
	return unit, err
}

// rounded is how a spreadsheet shows a long number whose last digits it has dropped.
var rounded = regexp.MustCompile(`^\d([.,]\d+)?[Ee]\+\d+$`)

func readID(text, domain string) (mcptt.ID, error) {
	switch {
	case text == "":
		return "", errors.New("the row has no ID")
	case strings.Contains(text, "@"):
		return mcptt.ParseID(text)
	case rounded.MatchString(text):
		return "", fmt.Errorf("the ID %q is a number that the spreadsheet has rounded; format the column as text", text)
	case domain == "":
		return "", fmt.Errorf("the ID %.80q has no domain; write it as name@domain, or give a domain for the roster", text)
	default:
		return mcptt.ParseID(text + "@" + domain)
	}
}

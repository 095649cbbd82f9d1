package ui

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// searchBox is the one place where Space is a character.
type searchBox struct {
	widget.Entry
	in       *input
	onTyping func(bool)
}

func newSearchBox(in *input, onChanged func(string)) *searchBox {
	s := &searchBox{in: in}
	s.PlaceHolder = "Search name, ID or tag"
	s.Wrapping = fyne.TextWrap(fyne.TextTruncateClip) // scroll sideways, as widget.NewEntry does
	s.OnChanged = onChanged
	s.ExtendBaseWidget(s)
	return s
}

func (s *searchBox) ControlName() string { return "search" }

func (s *searchBox) FocusGained() {
	s.Entry.FocusGained()
	report(s.onTyping, true)
}

func (s *searchBox) FocusLost() {
	s.Entry.FocusLost()
	report(s.onTyping, false)
}

// TappedSecondary opens no menu: one would take the focus, and with it the release of a held PTT key.
func (s *searchBox) TappedSecondary(*fyne.PointEvent) {}

func (s *searchBox) KeyDown(key *fyne.KeyEvent) {
	s.Entry.KeyDown(key)
	if key.Name != fyne.KeySpace {
		s.in.keyDown(key)
	}
}

func (s *searchBox) KeyUp(key *fyne.KeyEvent) {
	s.Entry.KeyUp(key)
	s.in.keyUp(key)
}

func (s *searchBox) TypedKey(key *fyne.KeyEvent) {
	if isEnter(key) || key.Name == fyne.KeyEscape {
		s.in.leaveTyping()
		return
	}
	s.Entry.TypedKey(key)
}

// TypedRune drops the repeats of a Space that went down as PTT before the box was clicked.
func (s *searchBox) TypedRune(r rune) {
	if r != ' ' || !s.in.isDown[fromSpace] {
		s.Entry.TypedRune(r)
	}
}

// plainLetters covers the letters whose stroke or ligature Unicode does not treat as an accent.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe")

// fold removes case and accents.
func fold(text string) string {
	if utf8.RuneCountInString(text) == len(text) {
		return strings.ToLower(text)
	}
	return plainLetters.Replace(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(cases.Fold().String(text))))
}

// matches reports whether the folded words are all in the unit's name and tags, or all in its ID and tags. Mixing name
// and ID would let "engine 1" find Engine 3 by a digit of its ID.
func matches(unit Unit, words []string) bool {
	if len(words) == 0 {
		return true
	}
	// Scheme and domain are much the same for everyone, so they count only once an ID's punctuation is typed.
	id := string(unit.ID)
	if !slices.ContainsFunc(words, func(word string) bool { return strings.ContainsAny(word, ":@.") }) {
		id, _, _ = strings.Cut(strings.TrimPrefix(id, "sip:"), "@")
	}
	tags := " " + strings.Join(unit.Tags, " ")
	return containsAll(fold(unit.Name+tags), words) || containsAll(fold(id+tags), words)
}

func containsAll(text string, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

package ui

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"muster/internal/view"
)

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

// matches reports whether the folded words are all in the unit's name, alias, tags and agency, or all in its ID, tags
// and agency. Mixing name and ID would let "engine 1" find Engine 3 by a digit of its ID.
func matches(unit view.Unit, words []string) bool {
	if len(words) == 0 {
		return true
	}
	// Scheme and domain are much the same for everyone, so they count only once an ID's punctuation is typed.
	id := string(unit.ID)
	if !slices.ContainsFunc(words, func(word string) bool { return strings.ContainsAny(word, ":@.") }) {
		id, _, _ = strings.Cut(strings.TrimPrefix(id, "sip:"), "@")
	}
	tags := " " + strings.Join(unit.Tags, " ") + " " + unit.Agency
	return containsAll(fold(unit.Name+" "+unit.Alias+tags), words) || containsAll(fold(id+tags), words)
}

func containsAll(text string, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

package tiles

import (
	"strings"
	"unicode"

	"golang.org/x/net/html"
)

const maxAttribution = 300

// PlainText makes one line of an attribution, which providers give as HTML.
func PlainText(markup string) string {
	var text strings.Builder
	tokens, hidden := html.NewTokenizer(strings.NewReader(markup)), false
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		switch token := tokens.Token(); {
		case kind == html.TextToken && !hidden:
			text.WriteString(token.Data)
		case kind == html.TextToken:
		case token.Data == "script" || token.Data == "style":
			hidden = kind == html.StartTagToken
		case token.Data == "br" || token.Data == "p" || token.Data == "div" || token.Data == "li":
			text.WriteByte(' ')
		}
	}
	words := strings.FieldsFunc(text.String(), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	line := []rune(strings.Join(words, " "))
	if len(line) > maxAttribution {
		line = append(line[:maxAttribution-1], '…')
	}
	return string(line)
}

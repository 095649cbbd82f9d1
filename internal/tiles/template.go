package tiles

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/publicsuffix"
)

const maxTemplate = 2048

var (
	placeholder = regexp.MustCompile(`\$?\{[^{}]*\}`)
	// Anything longer than a word between braces may be a key, and is not repeated in an error.
	plainWord = regexp.MustCompile(`^\{[a-z_-]{1,12}\}$`)
	// A browser escapes the braces of an address that is copied from it.
	escapedPlaceholder = regexp.MustCompile(`(?i)%7B(-?[a-z])%7D`)
)

// Template is the address of a tile server. It may hold a key, so neither it nor its errors ever show it.
type Template struct{ text, domain string }

// ParseTemplate reads an http or https URL with {z}, {x}, and {y} or {-y}. {s} stands for a, b or c.
func ParseTemplate(text string) (*Template, error) {
	text = escapedPlaceholder.ReplaceAllString(strings.TrimSpace(text), "{$1}")
	if len(text) > maxTemplate {
		return nil, errors.New("the tile URL is longer than the limit of 2,048 characters")
	}
	var unknown error
	text = placeholder.ReplaceAllStringFunc(text, func(found string) string {
		name := strings.ToLower(strings.TrimPrefix(found, "$"))
		switch {
		case name == "{z}" || name == "{x}" || name == "{y}" || name == "{-y}" || name == "{s}":
		case name == "{r}": // Leaflet's optional "@2x"
			return ""
		case plainWord.MatchString(name):
			unknown = fmt.Errorf("the tile URL has %s: put its value there, as only {z}, {x}, {y}, {-y} and {s} are filled in", name)
		default:
			unknown = errors.New("the tile URL has braces around something other than z, x, y, -y or s")
		}
		return name
	})
	if unknown != nil {
		return nil, unknown
	}
	t := &Template{text: text}
	sample := t.url(key{})
	address, err := url.Parse(sample)
	switch lower := strings.ToLower(sample); {
	case !strings.HasPrefix(lower, "http://") && !strings.HasPrefix(lower, "https://"):
		return nil, errors.New("the tile URL must start with https:// or http://")
	case strings.ContainsAny(sample, "{}"):
		return nil, errors.New("the tile URL has a brace without its partner")
	case err != nil || address.Hostname() == "" || strings.Contains(sample, " "):
		return nil, errors.New("the tile URL is not a web address: check its host and port, and that it has no spaces")
	case strings.HasSuffix(address.Path, ".pbf") || strings.HasSuffix(address.Path, ".mvt"):
		return nil, errors.New("the tile URL is for vector tiles; use one for PNG, JPEG or WebP")
	}
	sent, _, _ := strings.Cut(strings.ReplaceAll(text, "{-y}", "{y}"), "#")
	for _, name := range []string{"{z}", "{x}", "{y}"} {
		if !strings.Contains(sent, name) {
			return nil, fmt.Errorf("the tile URL lacks %s; it should look like https://tiles.example/{z}/{x}/{y}.png", name)
		}
	}
	t.domain = address.Hostname()
	if domain, err := publicsuffix.EffectiveTLDPlusOne(t.domain); err == nil && net.ParseIP(t.domain) == nil {
		t.domain = domain
	}
	return t, nil
}

// String names the server by its domain alone.
func (t *Template) String() string { return t.domain }

func (t *Template) url(k key) string {
	return strings.NewReplacer(
		"{z}", strconv.Itoa(k.z), "{x}", strconv.Itoa(k.x), "{y}", strconv.Itoa(k.y), "{-y}", strconv.Itoa(k.flipped()),
		"{s}", string("abc"[(k.x+k.y)%3]),
	).Replace(t.text)
}

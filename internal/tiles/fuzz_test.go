package tiles

import (
	"net/url"
	"testing"
)

// FuzzTemplate holds that a template which is taken gives a web address.
func FuzzTemplate(f *testing.F) {
	f.Add("https://{s}.tiles.example/{z}/{x}/{-y}{r}.png?key=1")
	f.Fuzz(func(t *testing.T, text string) {
		if template, err := ParseTemplate(text); err == nil {
			if u, err := url.Parse(template.url(key{})); err != nil || (u.Scheme != "http" && u.Scheme != "https") {
				t.Errorf("%q gives %v, %v", text, u, err)
			}
		}
	})
}

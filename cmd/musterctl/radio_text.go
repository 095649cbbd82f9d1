package main

import (
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"muster/client"
	"muster/internal/narrate"
)

// printer is the radio's standard output, as sentences or as JSON.
type printer interface {
	// setDirectory comes before all but fatal.
	setDirectory(narrate.Directory)
	event(client.Event)
	calling(call *client.Call, invite []client.ID)
	speech(call *client.Call, heard transmission)
	badLine(number int, err error)
	fatal(err error)
	// err returns the first failure to write.
	err() error
}

type textPrinter struct {
	w         io.Writer
	directory narrate.Directory
	narrator  *narrate.Narrator
	failure   error
}

func newTextPrinter(w io.Writer) *textPrinter { return &textPrinter{w: w} }

func (p *textPrinter) setDirectory(d narrate.Directory) { p.directory, p.narrator = d, narrate.New(d) }

func (p *textPrinter) event(ev client.Event) {
	for _, line := range p.narrator.Lines(ev) {
		p.say(line.Call, line.Text)
	}
}

func (p *textPrinter) calling(call *client.Call, invite []client.ID) {
	names := make([]string, len(invite))
	for i, id := range invite {
		names[i] = p.directory.Name(id)
	}
	p.say(call, "Calling "+narrate.List(names, 6))
}

func (p *textPrinter) speech(call *client.Call, heard transmission) {
	name := "Someone"
	if heard.talker != "" {
		name = p.directory.Name(heard.talker)
	}
	p.say(call, fmt.Sprintf("%s talked for %.1f s", name, time.Since(heard.began).Seconds()))
}

func (p *textPrinter) badLine(number int, err error) {
	p.say(nil, fmt.Sprintf("Line %d: %v", number, err))
}

// fatal leaves the error to standard error, which is usually the same screen.
func (p *textPrinter) fatal(error) {}

func (p *textPrinter) err() error { return p.failure }

func (p *textPrinter) say(call *client.Call, text string) {
	if call != nil {
		text = fmt.Sprintf("[call %d] %s", call.ID(), text)
	}
	if p.failure == nil {
		_, p.failure = fmt.Fprintln(p.w, time.Now().Format("15:04:05.000"), printable(text))
	}
}

// oneLine words an error, which may join several and may quote the server, for standard error.
func oneLine(err error) string { return printable(strings.ReplaceAll(err.Error(), "\n", "; ")) }

// printable keeps others' text from steering the terminal, forging a line or reversing one.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

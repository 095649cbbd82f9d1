package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"muster/client"
	"muster/internal/narrate"
)

// directory is what a printer needs of a client.
type directory interface {
	narrate.Directory
	System() client.System
}

// printer is the radio's standard output, as sentences or as JSON.
type printer interface {
	// setDirectory comes before all but fatal.
	setDirectory(directory)
	event(client.Event)
	calling(call *client.Call, request client.CallRequest)
	rejoining(call, old *client.Call)
	done(c command, matches []client.ID)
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

func (p *textPrinter) setDirectory(d directory) { p.directory, p.narrator = d, narrate.New(d) }

func (p *textPrinter) event(ev client.Event) {
	for _, line := range p.narrator.Lines(ev) {
		if up, ok := ev.(client.CallEstablished); ok && up.Call.State().Encryption != client.Clear {
			line.Text += " with a " + string(up.Call.State().Encryption)
		}
		p.say(line.Call, line.Text)
	}
}

func (p *textPrinter) calling(call *client.Call, request client.CallRequest) {
	var names []string
	for _, id := range slices.Concat(request.Invite, request.Required) {
		if name := p.directory.Name(id); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	whom := narrate.List(names, 6)
	switch {
	case request.Criteria != "":
		whom = "whoever matches " + request.Criteria
	case request.Alert != "":
		whom = "the group of alert " + string(request.Alert)
	case request.Session == client.Prearranged:
		whom = p.directory.Name(request.Group)
	}
	if call.State().Kind == client.Emergency {
		whom += ", as an emergency"
	}
	p.say(call, "Calling "+whom)
}

func (p *textPrinter) rejoining(call, old *client.Call) {
	p.say(call, fmt.Sprintf("Rejoining call %d", old.ID()))
}

func (p *textPrinter) done(c command, _ []client.ID) {
	p.say(nil, fmt.Sprintf("Line %d: %s is done", c.line, c.Verb))
}

func (p *textPrinter) speech(call *client.Call, heard transmission) {
	name := "Someone"
	if heard.talker != "" {
		name = p.narrator.Who(heard.talker, heard.alias)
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

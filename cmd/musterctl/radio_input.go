package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"muster/client"
)

const maxLineBytes = 1 << 20

// inputLine is a line of standard input, or why it cannot be read.
type inputLine struct {
	number int
	text   string
	err    error
}

// readLines yields the lines that are not blank. A read cannot be interrupted, so its goroutine may outlive ctx.
func readLines(ctx context.Context, r io.Reader) <-chan inputLine {
	lines := make(chan inputLine)
	send := func(line inputLine) {
		select {
		case lines <- line:
		case <-ctx.Done():
		}
	}
	go func() {
		defer close(lines)
		reader := bufio.NewReaderSize(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxLineBytes)
		for number := 1; ctx.Err() == nil; number++ {
			raw, err := reader.ReadSlice('\n')
			if errors.Is(err, bufio.ErrBufferFull) {
				send(inputLine{number: number, err: errors.New("the line is longer than the limit of 1 MiB")})
				for raw = nil; errors.Is(err, bufio.ErrBufferFull); {
					_, err = reader.ReadSlice('\n')
				}
			}
			if text := bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff"))); len(text) > 0 {
				send(inputLine{number: number, text: string(text)})
			}
			if err != nil {
				return
			}
		}
	}()
	return lines
}

// verb names a command.
type verb string

const (
	verbCall       verb = "call"
	verbPress      verb = "press"
	verbRelease    verb = "release"
	verbAnswer     verb = "answer"
	verbDecline    verb = "decline"
	verbLeave      verb = "leave"
	verbEnd        verb = "end"
	verbAnswerMode verb = "answer-mode"
	verbQuit       verb = "quit"
)

// verbFields lists the fields that each command takes. Any other is refused: to ignore one could send the wrong call.
var verbFields = map[verb][]string{
	verbCall:  {"invite", "talk"},
	verbPress: {"call"}, verbRelease: {"call"}, verbAnswer: {"call"}, verbDecline: {"call"}, verbLeave: {"call"}, verbEnd: {"call"},
	verbAnswerMode: {"mode"},
	verbQuit:       nil,
}

// command is one line of input, in either form.
type command struct {
	Verb   verb           `json:"command"`
	Call   *client.CallID `json:"call"` // nil means the newest that fits
	Invite []string       `json:"invite"`
	Talk   bool           `json:"talk"`
	Mode   string         `json:"mode"`
}

func parseCommand(text string) (command, error) {
	if strings.HasPrefix(text, "{") {
		return parseObject([]byte(text))
	}
	return parseWords(text)
}

func parseVerb(text string) (verb, error) {
	v := verb(strings.ToLower(text))
	if _, known := verbFields[v]; !known {
		return "", fmt.Errorf("unknown command %.40q; the commands are %s", text, slices.Sorted(maps.Keys(verbFields)))
	}
	return v, nil
}

func parseObject(data []byte) (c command, err error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return c, fmt.Errorf("not a JSON object: %w", err)
	}
	if err := json.Unmarshal(data, &c); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return c, fmt.Errorf("the field %q cannot hold a JSON %s", wrong.Field, wrong.Value)
		}
		return c, err
	}
	if c.Verb == "" {
		return c, errors.New(`the field "command" is missing`)
	}
	if c.Verb, err = parseVerb(string(c.Verb)); err != nil {
		return c, err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if name != "command" && !slices.Contains(verbFields[c.Verb], name) {
			return c, fmt.Errorf("%s takes no field %.40q", c.Verb, name)
		}
	}
	return c, nil
}

func parseWords(text string) (c command, err error) {
	words := strings.Fields(text)
	if c.Verb, err = parseVerb(words[0]); err != nil {
		return c, err
	}
	rest := words[1:]
	switch {
	case len(rest) == 0:
	case c.Verb == verbCall:
		if c.Talk = strings.EqualFold(rest[len(rest)-1], "talk"); c.Talk {
			rest = rest[:len(rest)-1]
		}
		c.Invite = splitList(strings.Join(rest, ","))
	case c.Verb == verbQuit || len(rest) > 1:
		return c, fmt.Errorf("%s: unexpected word %.40q", c.Verb, rest[len(rest)-1])
	case c.Verb == verbAnswerMode:
		c.Mode = rest[0]
	default:
		number, err := strconv.Atoi(rest[0])
		if err != nil {
			return c, fmt.Errorf("%s: %.40q is not a call's number", c.Verb, rest[0])
		}
		c.Call = new(client.CallID(number))
	}
	return c, nil
}

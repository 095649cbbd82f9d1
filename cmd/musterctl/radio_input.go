package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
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

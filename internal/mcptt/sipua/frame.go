package sipua

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// filling is what may stand between messages.
const filling = "\r\n\x00"

var errEndlessHead = errors.New("a message's headers are larger than the limit")

// framer stands between a connection and sipgo, which would hang up without a word on a message that is too large. It
// passes on whole messages and skips those past MaxMessage, so a connection that many share through a proxy survives.
type framer struct {
	source io.Reader
	// tooLarge is given the headers of each message that is skipped.
	tooLarge func(head []byte)

	held []byte
	// scanned is how much of held is known not to end the headers.
	scanned int
	// pass and skip are the bytes left of the message in hand.
	pass, skip int64
}

func (f *framer) Read(b []byte) (int, error) {
	for {
		switch held := int64(len(f.held)); {
		case held == 0:
			f.held = nil // an idle connection keeps no buffer
		case f.skip > 0:
			n := min(f.skip, held)
			f.held, f.skip = f.held[n:], f.skip-n
			continue
		case f.pass > held: // memory follows what has come, and not what was announced
		case f.pass > 0:
			n := copy(b, f.held[:f.pass])
			f.held, f.pass = f.held[n:], f.pass-int64(n)
			return n, nil
		case f.measure():
			f.scanned = 0
			continue
		case held > MaxMessage:
			f.tooLarge(f.held)
			return 0, errEndlessHead
		}
		n, err := f.source.Read(b)
		if len(f.held) == 0 && f.pass == 0 && f.skip == 0 && isOneMessage(b[:n]) { // as nearly every read is
			return n, nil
		}
		if f.held = append(f.held, b[:n]...); n == 0 && err != nil {
			return 0, err
		}
	}
}

// isOneMessage reports whether data is a whole message of a size that is taken, and no more.
func isOneMessage(data []byte) bool {
	end := bytes.Index(data, []byte(ping))
	if end <= 0 || len(data) > MaxMessage || strings.IndexByte(filling, data[0]) >= 0 {
		return false
	}
	head := data[:end+len(ping)]
	return int64(len(head))+contentLength(head) == int64(len(data))
}

// measure decides about the message at the front, and reports false if too little of it has come.
func (f *framer) measure() bool {
	if filler := len(f.held) - len(bytes.TrimLeft(f.held, filling)); filler > 0 {
		if f.pass = int64(filler); f.held[filler-1] == 0 {
			f.pass, f.skip = 0, int64(filler)
		}
		return true
	}
	from := max(0, f.scanned-len(ping))
	f.scanned = len(f.held)
	end := bytes.Index(f.held[from:], []byte(ping))
	if end < 0 {
		// What is not SIP goes on at once, for sipgo to hang up on.
		if line, _, whole := bytes.Cut(f.held, []byte("\n")); whole && !bytes.Contains(line, []byte("SIP/")) {
			f.pass = int64(len(f.held))
		}
		return f.pass > 0
	}
	head := f.held[:from+end+len(ping)]
	if size := int64(len(head)) + contentLength(head); size > MaxMessage {
		f.skip = size
		f.tooLarge(head)
	} else {
		f.pass = size
	}
	return true
}

// contentLength takes the last such header, as sipgo does. One that is no number counts as zero, and sipgo refuses it.
func contentLength(head []byte) (length int64) {
	for rest := head; len(rest) > 0; {
		line := rest
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
		name, _, found := bytes.Cut(line[:len(line)-len(rest)], []byte(":"))
		if !found || !isNamed(name, "Content-Length", "l") {
			continue
		}
		value, _, _ := bytes.Cut(bytes.TrimLeft(line[len(name)+1:], " \t\r\n"), []byte("\r")) // it may be folded
		// One that is out of range gives the largest value.
		n, _ := strconv.ParseUint(string(bytes.TrimSpace(value)), 10, 62)
		length = int64(n)
	}
	return length
}

func isNamed(header []byte, name, compact string) bool {
	header = bytes.TrimRight(header, " \t")
	return bytes.EqualFold(header, []byte(name)) || bytes.EqualFold(header, []byte(compact))
}

// refuseTooLarge answers a request from its headers alone (RFC 3261 §21.5.7).
func (s *stream) refuseTooLarge(head []byte) {
	options := s.endpoint.options
	refusal := mcptt.Refusal{Status: sip.StatusMessageTooLarge, Detail: fmt.Sprintf("the message is larger than the limit of %d MiB", MaxMessage>>20)}
	options.Logger.Info("refused", "from", s.remote, "why", &refusal)
	const enough = 16 << 10 // for the headers that a response repeats
	msg, _, _ := sip.NewParser().ParseHeaders(head[:min(len(head), enough)], true)
	req, ok := msg.(*sip.Request)
	if !ok || req.IsAck() || req.Via() == nil {
		return
	}
	req.SetSource(s.remote.String())
	res := sip.NewResponseFromRequest(req, refusal.Status, "Message Too Large", nil)
	Content{Headers: []Header{{"Server", options.Agent}, {"Warning", refusal.WarningHeader(options.Host)}}}.addTo(res)
	_, _ = s.Write([]byte(res.String())) // a failure closes it
}

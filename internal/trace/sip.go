package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"maps"
	"net/textproto"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// maxStreams is well past the connections that a client has at once.
const maxStreams = 16

var endOfHead = []byte("\r\n\r\n")

// stream cuts one direction of a TCP connection into messages.
type stream struct {
	rest []byte
	// wanted is the size of the message that rest begins with, once that is known.
	wanted int
	used   time.Time
}

func (t *Trace) stream(f flow, now time.Time) *stream {
	if t.streams[f] == nil {
		if len(t.streams) == maxStreams {
			delete(t.streams, slices.MinFunc(slices.Collect(maps.Keys(t.streams)), func(a, b flow) int { return t.streams[a].used.Compare(t.streams[b].used) }))
		}
		t.streams[f] = &stream{}
	}
	t.streams[f].used = now
	return t.streams[f]
}

func (s *stream) add(data []byte) (messages [][]byte) {
	for s.rest = append(s.rest, data...); ; s.wanted = 0 {
		if s.wanted == 0 {
			s.rest = bytes.TrimLeft(s.rest, "\r\n") // keep-alives
			if end := bytes.Index(s.rest, endOfHead); end >= 0 {
				length, _ := strconv.ParseUint(readHead(s.rest).get("Content-Length", "l"), 10, 30)
				s.wanted = end + len(endOfHead) + int(length)
			}
		}
		if max(s.wanted, len(s.rest)) > 2*sipua.MaxMessage { // the connection is about to be closed for it
			s.rest, s.wanted = nil, 0
		}
		if s.wanted == 0 || len(s.rest) < s.wanted {
			return messages
		}
		messages, s.rest = append(messages, slices.Clone(s.rest[:s.wanted])), s.rest[s.wanted:]
	}
}

// head is a message read as leniently as can be, since a trace is most wanted for those that are wrong.
type head struct {
	start, method, callID string
	header                textproto.MIMEHeader
	body                  []byte
}

func readHead(data []byte) (h head) {
	text, content, _ := bytes.Cut(data, endOfHead)
	start, lines, _ := bytes.Cut(text, []byte("\n"))
	h.start, h.body = strings.TrimSpace(string(start)), content
	h.header, _ = textproto.NewReader(bufio.NewReader(bytes.NewReader(slices.Concat(lines, endOfHead)))).ReadMIMEHeader()
	if words := strings.Fields(h.header.Get("CSeq")); len(words) == 2 {
		h.method = words[1]
	}
	h.callID = "call " + h.get("Call-ID", "i")
	return h
}

func (h head) get(name, compact string) string {
	return cmp.Or(h.header.Get(name), h.header.Get(compact))
}

func (h head) parts() body.Parts {
	parts, _ := body.Split(h.get("Content-Type", "c"), h.body)
	return parts
}

var (
	sipURI    = regexp.MustCompile(`sips?:[^;>\s]+`)
	floorLine = regexp.MustCompile(`(?m)^m=application (\d+)`)
)

func (h head) target() string  { return sipURI.FindString(h.start) }
func (h head) contact() string { return sipURI.FindString(h.get("Contact", "m")) }

func portKey(port uint16) string { return "port " + strconv.Itoa(int(port)) }

func (h head) floorPort() string {
	if line := floorLine.FindSubmatch(h.body); line != nil {
		return "port " + string(line[1])
	}
	return ""
}

// Call is what a call's first INVITE says of it.
type Call struct {
	Outgoing bool
	Kind     mcptt.Kind
	// With is the caller of an incoming call, or whom an outgoing one names: users, aliases or a group.
	With     []mcptt.ID
	Criteria string
}

func readCall(h head, sent bool) *Call {
	parts := h.parts()
	info, _ := parts.Info()
	list, _ := parts.List()
	c := &Call{Outgoing: sent, Criteria: info.Criteria}
	c.Kind, _ = info.Kind()
	for _, entry := range list {
		c.With = append(c.With, entry.ID)
	}
	if !sent && info.CallingUser != "" {
		c.With = []mcptt.ID{info.CallingUser}
	} else if len(c.With) == 0 && c.Criteria == "" && info.RequestURI != "" {
		c.With = []mcptt.ID{info.RequestURI}
	}
	return c
}

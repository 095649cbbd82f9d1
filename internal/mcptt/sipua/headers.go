package sipua

import (
	"strconv"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// The service identifier and feature tags of TS 24.379.
const (
	icsi     = "urn:urn-7:3gpp-service.ims.icsi.mcptt"
	mcpttTag = "+g.3gpp.mcptt"
	icsiTag  = `+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"`
)

var allow = Header{"Allow", "INVITE, ACK, CANCEL, BYE, UPDATE, INFO, MESSAGE, OPTIONS, SUBSCRIBE, NOTIFY"}

// Contact is the value of a Contact header.
type Contact string

// ClientContact returns the Contact of a client.
func ClientContact(uri URI) Contact {
	return Contact("<" + uri.String() + ">;" + mcpttTag + ";" + icsiTag)
}

// FocusContact returns the Contact that gives a call's session identity (§4.5).
func FocusContact(uri URI) Contact {
	return ClientContact(uri) + ";isfocus"
}

// FromClient returns the headers that mark a client's request as MCPTT, and then more.
func FromClient(more ...Header) []Header {
	return append(acceptContact(Header{"P-Preferred-Service", icsi}), more...)
}

// FromServer returns the headers that mark a server's request as MCPTT, and then more.
func FromServer(psi mcptt.ID, more ...Header) []Header {
	return append(acceptContact(Header{"P-Asserted-Service", icsi}, Header{"P-Asserted-Identity", "<" + string(psi) + ">"}), more...)
}

func acceptContact(more ...Header) []Header {
	return append([]Header{
		{"Accept-Contact", "*;" + mcpttTag + ";require;explicit"},
		{"Accept-Contact", "*;" + icsiTag + ";require;explicit"},
	}, more...)
}

// AsksForMCPTT reports whether the request has both feature tags in Accept-Contact (§17.4.2.2).
func (r *Request) AsksForMCPTT() bool {
	tags := strings.ToLower(r.Header("Accept-Contact"))
	return strings.Contains(tags, mcpttTag) && strings.Contains(tags, "3gpp-service.ims.icsi.mcptt")
}

// ResourcePriority returns the header of a priority call (RFC 8101), which is empty for any other.
func ResourcePriority(kind mcptt.Kind) Header {
	return Header{"Resource-Priority", map[mcptt.Kind]string{mcptt.Emergency: "mcpttp.15", mcptt.ImminentPeril: "mcpttp.8"}[kind]}
}

// Info returns the content of an INFO request of a package (RFC 6086).
func Info(name string, part body.Part) Content {
	return Content{Headers: []Header{{"Info-Package", name}, {"Content-Disposition", "Info-Package"}}, Parts: body.Parts{part}}
}

// Forever is the lifetime that TS 24.379 gives publications and subscriptions.
const Forever = (1<<32 - 1) * time.Second

// Event returns an Event header.
func Event(name string) Header {
	return Header{"Event", name}
}

// Expires returns an Expires header.
func Expires(lifetime time.Duration) Header {
	return Header{"Expires", wholeSeconds(lifetime)}
}

func wholeSeconds(d time.Duration) string {
	return strconv.FormatInt(int64(d/time.Second), 10)
}

var reasonPhrases = map[int]string{
	100: "Trying", 180: "Ringing", 183: "Session Progress", 200: "OK",
	300: "Multiple Choices", 400: "Bad Request", 401: "Unauthorized", 403: "Forbidden", 404: "Not Found", 405: "Method Not Allowed", 408: "Request Timeout",
	412: "Conditional Request Failed", 415: "Unsupported Media Type", 420: "Bad Extension", 422: "Session Interval Too Small",
	423: "Interval Too Brief", 480: "Temporarily Unavailable", 481: "Call/Transaction Does Not Exist",
	486: "Busy Here", 487: "Request Terminated", 488: "Not Acceptable Here", 489: "Bad Event", 491: "Request Pending",
	500: "Server Internal Error", 503: "Service Unavailable",
}

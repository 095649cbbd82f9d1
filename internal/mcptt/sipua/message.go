package sipua

import (
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Method is a SIP method.
type Method = sip.RequestMethod

// Header is a header to send. One without a value is left out.
type Header struct{ Name, Value string }

// Content is what a message carries beyond its addressing.
type Content struct {
	Headers []Header
	Parts   body.Parts
}

var oneLine = strings.NewReplacer("\r", " ", "\n", " ")

func (c Content) addTo(msg sip.Message) {
	for _, h := range c.Headers {
		if h.Value != "" {
			msg.AppendHeader(sip.NewHeader(h.Name, oneLine.Replace(h.Value)))
		}
	}
	contentType, data := c.Parts.Join()
	if contentType != "" {
		msg.AppendHeader(sip.NewHeader("Content-Type", contentType))
	}
	msg.SetBody(data)
}

// URI is a SIP URI with its parameters: a contact or a session identity.
type URI struct{ uri sip.Uri }

// URIOf returns an identity as a URI.
func URIOf(id mcptt.ID) URI {
	return URI{sip.Uri{Scheme: "sip", User: id.User(), Host: id.Domain()}}
}

// ParseURI reads a SIP URI.
func ParseURI(text string) (URI, error) {
	var u URI
	err := sip.ParseUri(text, &u.uri)
	return u, err
}

// DomainURI returns the Request-URI of a REGISTER.
func DomainURI(domain string) URI {
	return URI{sip.Uri{Scheme: "sip", Host: domain}}
}

// ContactURI returns the URI at which user is reached.
func ContactURI(user string, addr netip.AddrPort, transport Transport) URI {
	uri := sip.Uri{Scheme: "sip", User: user, Host: addr.Addr().WithZone("").String(), Port: int(addr.Port())}
	uri.UriParams.Add("transport", strings.ToLower(string(transport)))
	return URI{uri}
}

// Outbound returns u marked as reachable only through the connection that carried it (RFC 5626 §4.2.1).
func (u URI) Outbound() URI {
	u.uri = *u.uri.Clone()
	u.uri.UriParams.Add("ob", "")
	return u
}

// IsZero reports whether there is no URI.
func (u URI) IsZero() bool { return u.uri.Host == "" }

// User returns the part before the @.
func (u URI) User() string { return u.uri.User }

func (u URI) String() string { return u.uri.String() }

// message is what received requests and responses have in common.
type message struct{ data *sip.MessageData }

// compactNames are the one-letter forms that sipgo does not know.
var compactNames = map[string]string{"Accept-Contact": "a", "Event": "o", "Session-Expires": "x", "Supported": "k"}

// Header returns the values of every header of a name, joined by commas.
func (m message) Header(name string) string {
	values, compact := make([]string, 0, 4), compactNames[name]
	for _, h := range m.data.Headers() {
		if strings.EqualFold(h.Name(), name) || strings.EqualFold(h.Name(), compact) {
			values = append(values, h.Value())
		}
	}
	return strings.Join(values, ",")
}

// Headers returns the values of every header of a name, for one whose values hold commas.
func (m message) Headers(name string) (values []string) {
	for _, h := range m.data.GetHeaders(name) {
		values = append(values, h.Value())
	}
	return values
}

// Token returns a header's value without its parameters, in lower case.
func (m message) Token(name string) string {
	token, _, _ := strings.Cut(m.Header(name), ";")
	return strings.ToLower(strings.TrimSpace(token))
}

// Seconds reads a header that holds a time, such as Expires.
func (m message) Seconds(name string) (time.Duration, bool) {
	return seconds(m.Token(name))
}

func seconds(text string) (time.Duration, bool) {
	n, err := strconv.ParseUint(text, 10, 32)
	return time.Duration(n) * time.Second, err == nil
}

// Parts returns the bodies.
func (m message) Parts() (body.Parts, error) {
	return body.Split(m.Header("Content-Type"), m.data.Body())
}

// Bodies returns the bodies and what the info body, if there is one, says.
func (m message) Bodies() (body.Parts, body.Info, error) {
	parts, err := m.Parts()
	if err != nil {
		return nil, body.Info{}, err
	}
	info, err := parts.Info()
	return parts, info, err
}

// Contact returns the URI of the first Contact, or the zero URI.
func (m message) Contact() URI {
	for _, h := range m.data.GetHeaders("Contact") { // sipgo's own Contact gives the last
		if c, ok := h.(*sip.ContactHeader); ok && !c.Address.Wildcard {
			return URI{c.Address}
		}
	}
	return URI{}
}

// Lifetime returns how long a registration is to last: the contact's own expiry, or else the Expires header.
// The zero URI stands for whichever contact comes first.
func (m message) Lifetime(contact URI) (time.Duration, bool) {
	for _, h := range m.data.GetHeaders("Contact") {
		if c, ok := h.(*sip.ContactHeader); ok && (contact.IsZero() || c.Address.Addr() == contact.uri.Addr()) {
			if lifetime, ok := seconds(c.Params.GetOr("expires", "")); ok {
				return lifetime, true
			}
		}
	}
	return m.Seconds("Expires")
}

// Response is a received response.
type Response struct {
	message
	Status int
}

func newResponse(res *sip.Response) *Response {
	return &Response{message{&res.MessageData}, res.StatusCode}
}

// Refusal returns the failure that r reports, or nil if it reports none.
func (r *Response) Refusal() *mcptt.Refusal {
	if r.Status < 300 {
		return nil
	}
	refusal := mcptt.ParseRefusal(r.Status, r.Header("Warning"))
	refusal.RetryAfter = r.retryAfter()
	return &refusal
}

// Succeeded makes a failure response an error, so that one check serves for the result of Do.
func Succeeded(res *Response, err error) (*Response, error) {
	if err == nil && res.Refusal() != nil {
		return res, res.Refusal()
	}
	return res, err
}

// Equal reports whether two URIs name the same user at the same address.
func (u URI) Equal(other URI) bool { return u.uri.Addr() == other.uri.Addr() }

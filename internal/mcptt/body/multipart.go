// Package body reads and writes the bodies of MCPTT's SIP messages. It writes the standard's form strictly and
// reads leniently: by local name, in any order, under any prefix.
package body

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"strings"
)

// Type is a media type, in lower case and without parameters.
type Type string

// The bodies of TS 24.379, the documents of TS 24.484, and Muster's own.
const (
	TypeSDP           Type = "application/sdp"
	TypeInfo          Type = "application/vnd.3gpp.mcptt-info+xml"
	TypeLocation      Type = "application/vnd.3gpp.mcptt-location-info+xml"
	TypeList          Type = "application/resource-lists+xml"
	TypePresence      Type = "application/pidf+xml"
	TypeSettings      Type = "application/poc-settings+xml"
	TypeConference    Type = "application/conference-info+xml"
	TypeUserProfile   Type = "application/vnd.3gpp.mcptt.user-profile+xml"
	TypeServiceConfig Type = "application/vnd.3gpp.mcptt-service-config+xml"
	TypeMIKEY         Type = "application/mikey"
	TypeCallKeys      Type = "application/vnd.muster.call-key+json"
	TypeDirectory     Type = "application/vnd.muster.directory+json"
)

const maxParts = 16

// Part is one body.
type Part struct {
	Type Type
	Data []byte
}

// Parts are the bodies of one message.
type Parts []Part

// Find returns the first body of a type.
func (ps Parts) Find(t Type) ([]byte, bool) {
	for _, p := range ps {
		if p.Type == t {
			return p.Data, true
		}
	}
	return nil, false
}

// Join returns the Content-Type and body of a message: one part travels bare, several as multipart/mixed (§6.5).
func (ps Parts) Join() (contentType string, data []byte) {
	switch len(ps) {
	case 0:
		return "", nil
	case 1:
		return string(ps[0].Type), ps[0].Data
	}
	const framing = 160 // about the most that a part's boundary and headers take
	boundary, size := rand.Text(), 0
	for _, p := range ps {
		size += len(p.Data) + framing
	}
	data = make([]byte, 0, size)
	for _, p := range ps {
		data = fmt.Appendf(data, "--%s\r\nContent-Type: %s\r\n", boundary, p.Type)
		if p.Type == TypeList {
			data = append(data, "Content-Disposition: recipient-list\r\n"...) // RFC 5366
		}
		data = fmt.Appendf(data, "\r\n%s\r\n", p.Data)
	}
	return "multipart/mixed;boundary=" + boundary, fmt.Appendf(data, "--%s--\r\n", boundary)
}

// Split is the inverse of Join.
func Split(contentType string, data []byte) (Parts, error) {
	if len(data) == 0 {
		return nil, nil
	}
	mediaType, params, err := mime.ParseMediaType(contentType)
	if err != nil {
		return nil, fmt.Errorf("content type %q: %w", contentType, err)
	}
	if !strings.HasPrefix(mediaType, "multipart/") {
		return Parts{{Type(mediaType), data}}, nil
	}
	var parts Parts
	reader := multipart.NewReader(bytes.NewReader(data), params["boundary"])
	for len(parts) <= maxParts {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) && len(parts) > 0 {
			return parts, nil
		}
		if err != nil {
			return nil, fmt.Errorf("multipart body: %w", err)
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return nil, fmt.Errorf("multipart body: %w", err)
		}
		partType, _, _ := strings.Cut(part.Header.Get("Content-Type"), ";")
		parts = append(parts, Part{Type(strings.ToLower(strings.TrimSpace(partType))), content})
	}
	return nil, fmt.Errorf("multipart body: more than %d parts", maxParts)
}

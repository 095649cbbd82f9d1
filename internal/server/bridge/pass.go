package bridge

import (
	"slices"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/partner"
)

// headed is a received request or response.
type headed interface{ Header(name string) string }

// carriedHeaders are those that mean something to the far end.
func carriedHeaders(m headed) []sipua.Header {
	var headers []sipua.Header
	for _, name := range []string{"Warning", "Retry-After", "Resource-Priority", "Info-Package", "Event", "Expires", "Accept", "Subscription-State"} {
		headers = append(headers, sipua.Header{Name: name, Value: m.Header(name)})
	}
	if m.Header("Info-Package") != "" {
		headers = append(headers, sipua.Header{Name: "Content-Disposition", Value: "Info-Package"})
	}
	return headers
}

// carriedParts returns one end's bodies for the other, less the SDP, since each end is given the bridge's own.
func (b *bridge) carriedParts(from *end, parts body.Parts) body.Parts {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p body.Part) bool { return p.Type == body.TypeSDP })
	if from.isDevice {
		return b.Vouch(parts)
	}
	return parts
}

// respond passes a response on, after any bodies of our own.
func (b *bridge) respond(req *sipua.Request, from *end, res *sipua.Response, own ...body.Part) bool {
	if refusal := challenge(b.Link, res); refusal != nil {
		req.Refuse(refusal)
		return false
	}
	parts, _ := res.Parts() // its status is worth more than a body that cannot be read
	if !from.isDevice || res.Status/100 == 2 {
		own = append(own, b.carriedParts(from, parts)...)
	}
	if res.Status == sip.StatusNotAcceptableHere && !from.isDevice { // the format of a running call, less the host's address
		if format, named := media.Wanted(parts, mcptt.Opus, mcptt.AMRWB); named {
			own = append(own, media.Description{Audio: from.local.Audio, Formats: []media.Format{format}}.Capabilities())
		}
	}
	return req.Respond(res.Status, sipua.Content{Headers: carriedHeaders(res), Parts: own})
}

// challenge stands in for a demand for credentials, which was meant for this server.
func challenge(link *partner.Link, res *sipua.Response) *mcptt.Refusal {
	if res.Status != sip.StatusUnauthorized && res.Status != sip.StatusProxyAuthRequired {
		return nil
	}
	return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: link.Explain(res.Refusal())}
}

// pass carries a re-INVITE or an INFO across, and its response back.
func (b *bridge) pass(req *sipua.Request, from, to *end) *mcptt.Refusal {
	parts, err := req.Parts()
	if err != nil {
		return mcptt.Malformed(err)
	}
	if from.isDevice {
		if refusal := b.Check(req); refusal != nil {
			return refusal
		}
	}
	if offer, err := media.Parse(parts); err == nil && (offer.Audio != from.remote.Audio || offer.Floor != from.remote.Floor) {
		return &mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the media address cannot change"}
	}
	content := sipua.Content{Headers: carriedHeaders(req), Parts: b.carriedParts(from, parts)}
	var res *sipua.Response
	var own body.Parts
	to.dialog.AwaitAck(b.life)
	switch {
	case req.Method != sip.INVITE:
		res, err = to.dialog.Do(b.life, req.Method, content)
	case b.changing.CompareAndSwap(false, true):
		// A crossing is left to the two ends to sort out: waiting here as well would have each wait for the other.
		content.Parts = append(body.Parts{to.local.Reoffer().Part()}, content.Parts...)
		res, err = to.dialog.Invite(b.life, content, func(*sipua.Response) {})
		b.changing.Store(false)
		if err == nil && res.Refusal() == nil {
			own = body.Parts{from.local.Reoffer().Part()}
		}
	default:
		return &mcptt.Refusal{Status: sipua.StatusRequestPending}
	}
	if err != nil {
		return &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: "the other side of the call does not answer"}
	}
	b.respond(req, to, res, own...)
	return nil
}

package media

import (
	"net/netip"
	"testing"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// FuzzOffer holds that any offer which is taken gets an answer that can be read, and that fits it.
func FuzzOffer(f *testing.F) {
	here := netip.MustParseAddrPort("127.0.0.1:4000")
	for _, secure := range []bool{false, true} {
		f.Add(Description{Audio: here, Floor: here, Secure: secure, Formats: Offer(mcptt.AMRWB, mcptt.Opus), FloorParameters: FloorParameters{Priority: 1, FloorKey: 2}}.Part().Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		offer, format, refusal := ReadOffer(body.Parts{{Type: body.TypeSDP, Data: data}}, mcptt.AMRWB, mcptt.Opus)
		if refusal != nil {
			return
		}
		written := Description{Audio: here, Floor: here, Secure: offer.Secure, FloorParameters: offer.FloorParameters}.Answering(offer).Settled(format).Part()
		answer, err := Parse(body.Parts{written})
		if err != nil || !answer.Accepts(format) || answer.Secure != offer.Secure || answer.FloorParameters != offer.FloorParameters {
			t.Errorf("the answer is %q: %v", written.Data, err)
		}
	})
}

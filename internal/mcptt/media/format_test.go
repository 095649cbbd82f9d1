package media

import (
	"strings"
	"testing"

	"muster/internal/mcptt"
)

// withAudio returns the sample offer with other formats.
func withAudio(types, attributes string) string {
	text := strings.Replace(offer, "a=rtpmap:111 opus/48000/2\na=fmtp:111 useinbandfec=1\na=ptime:20\na=maxptime:240\n", attributes+"\n", 1)
	return strings.Replace(text, "RTP/AVP 111", "RTP/AVP "+types, 1)
}

const amr97 = "a=rtpmap:97 AMR-WB/16000\na=fmtp:97 "

func TestWhatAMRWBCannotDoHereIsRefusedByName(t *testing.T) {
	for name, attributes := range map[string]string{
		"crc": amr97 + "octet-align=1; CRC=1", "interleaving": amr97 + "interleaving=4", "robust-sorting": amr97 + "robust-sorting=1",
		"mode-set": amr97 + "mode-set=0,9", "several channels": "a=rtpmap:97 AMR-WB/16000/2",
	} {
		if _, _, refusal := ReadOffer(parts(withAudio("97", attributes)), mcptt.Opus, mcptt.AMRWB); refusal == nil || refusal.Status != 488 || !strings.Contains(refusal.Detail, name) {
			t.Errorf("%s: %v", name, refusal)
		}
		if _, f, _ := ReadOffer(parts(withAudio("97 98", attributes+"\na=rtpmap:98 amr-wb/16000/1\na=fmtp:98 crc=0")), mcptt.AMRWB); f.PayloadType != 98 {
			t.Errorf("%s, and a plain format: chose %+v", name, f)
		}
	}
}

func TestAFormatWithoutRtpmapIsKnownByItsParameters(t *testing.T) {
	for attributes, want := range map[string]mcptt.Codec{"a=fmtp:99 octet-align=1": mcptt.AMRWB, "a=fmtp:99 useinbandfec=1": mcptt.Opus, "a=sendrecv": mcptt.AMRWB} {
		if _, f, _ := ReadOffer(parts(withAudio("99", attributes)), mcptt.Opus, mcptt.AMRWB); f.Codec != want {
			t.Errorf("%s: chose %+v", attributes, f)
		}
	}
}

func TestAnAnswerMustKeepTheFormat(t *testing.T) {
	offered := Format{PayloadType: 97, Codec: mcptt.AMRWB, Parameters: "octet-align=1;mode-set=0,2"}
	for attributes, want := range map[string]bool{
		amr97 + "mode-set=0,2; octet-align=1": true, amr97 + "octet-align=1": true, "a=sendrecv": true,
		amr97 + "octet-align=0": false, "a=rtpmap:97 AMR-WB/16000": false, amr97 + "octet-align=1;mode-set=0": false,
		amr97 + "octet-align=1;crc=1": false, "a=rtpmap:97 AMR/8000\na=fmtp:97 octet-align=1": false,
	} {
		if answer, err := Parse(parts(withAudio("97", attributes))); err != nil || answer.Accepts(offered) != want {
			t.Errorf("%q: want %v, %v", attributes, want, err)
		}
	}
	answer, _ := Parse(parts(withAudio("97", amr97+"octet-align=1;mode-set=1,2")))
	if f, _ := answer.Accepted(Offer(mcptt.Opus, mcptt.AMRWB)...); f.PayloadType != 97 || f.AMRWB().Modes != 0b110 {
		t.Errorf("took %+v", f)
	}
}

func TestPacketTimeIsKeptWithinBounds(t *testing.T) {
	for attributes, want := range map[string]int{"a=sendrecv": 1, "a=ptime:10": 1, "a=ptime:x": 1, "a=ptime:60": 3, "a=ptime:100\na=maxptime:40": 2, "a=ptime:9000": 12} {
		if d, _ := Parse(parts(withAudio("97", attributes))); d.FramesPerPacket() != want {
			t.Errorf("%q: %d frames, want %d", attributes, d.FramesPerPacket(), want)
		}
	}
}

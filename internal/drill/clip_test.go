package drill

import (
	"bytes"
	"io/fs"
	"os"
	"regexp"
	"testing"

	"muster/assets"
)

// Walks the pages by RFC 3533 §6, apart from the reader, which would join the packets of a page without a word.
func TestEveryFrameIsOnePacketOf20ms(t *testing.T) {
	names, err := fs.Glob(assets.Voices, "voices/*.opus")
	must(t, err)
	size := 0
	for _, name := range names {
		data, err := assets.Voices.ReadFile(name)
		must(t, err)
		size += len(data)
		frames, err := readClip(data)
		must(t, err)

		var packets clip
		for page := 0; len(data) > 0; page++ {
			segments := int(data[26])
			lacing, body := data[27:27+segments], data[27+segments:]
			length := 0
			for _, n := range lacing {
				length += int(n)
			}
			if page >= 2 { // after OpusHead and OpusTags
				if segments != 1 || length == 0 || length == 255 {
					t.Fatalf("%s: page %d is not one whole packet: lacing %v", name, page, lacing)
				}
				packets = append(packets, body[:length])
			}
			data = body[length:]
		}
		if len(frames) != len(packets) || len(frames) < 50 || len(frames) > 200 {
			t.Fatalf("%s: read %d frames of %d; a clip lasts 1 to 4 s", name, len(frames), len(packets))
		}
		for i, frame := range frames {
			if !bytes.Equal(frame, packets[i]) || !isOneMonoFrameOf20ms(frame[0]) {
				t.Fatalf("%s: frame %d is % x", name, i, frame)
			}
		}
	}
	if size == 0 || size > 1_200_000 {
		t.Errorf("the clips take %d bytes", size)
	}
}

// isOneMonoFrameOf20ms reads a packet's TOC byte (RFC 6716 §3.1).
func isOneMonoFrameOf20ms(toc byte) bool {
	switch config := toc >> 3; {
	case toc&0b111 != 0:
		return false
	case config < 12: // SILK
		return config%4 == 1
	case config < 16: // hybrid
		return config%2 == 1
	default: // CELT
		return config%4 == 3
	}
}

func TestEveryClipInTheTableIsStoredAndNamesItsUnit(t *testing.T) {
	system, err := loadSystem()
	must(t, err)
	table, err := os.ReadFile("../../assets/voices/clips.txt")
	must(t, err)
	county, err := loadCounty()
	must(t, err)
	for _, user := range append(system.Users, county.Users...) {
		for _, when := range []occasion{replying, joining, mayday, calling} {
			rows := regexp.MustCompile(`(?m)^`+regexp.QuoteMeta(user.ID.User()+string(when))+` +\S+ +\d+ +(.*)$`).FindAllSubmatch(table, -1)
			stored, err := clipsOf(user.ID, when)
			must(t, err)
			if len(stored) != len(rows) {
				t.Errorf("%s%s has %d clips and %d rows: run make.sh", user.ID.User(), when, len(stored), len(rows))
			}
			if when == joining && len(stored) == 0 && roles[user.ID.User()].start != "" {
				t.Errorf("%s cannot announce itself", user.Name)
			}
			for _, row := range rows {
				if user.Profile.Name != deskProfile && !bytes.HasPrefix(row[1], []byte(user.Name)) {
					t.Errorf("%s says %q", user.Name, row[1])
				}
			}
		}
	}
}

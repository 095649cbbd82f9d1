package journal

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"time"

	"github.com/pion/rtp"
	"github.com/pion/webrtc/v4/pkg/media/oggreader"
	"github.com/pion/webrtc/v4/pkg/media/oggwriter"

	"muster/internal/mcptt"
)

var oggOpus = format{
	codec: mcptt.Opus, extension: ".opus", mediaType: "audio/ogg", clockRate: 48000, inBrowsers: true,
	lost:     []byte{0x48}, // wideband SILK without data (RFC 7845 §4.1)
	silence:  []byte{0xf8, 0xff, 0xfe},
	duration: opusDuration, create: createOgg, read: readOgg,
}

// Offsets in an Ogg page (RFC 3533 §6) and in the Opus header (RFC 7845 §5.1).
const (
	flagsAt, checksumAt, pageHeaderSize = 5, 22, 27
	firstPage, lastPage                 = 2, 4
	preSkipAt                           = 10
	// preSkip is libopus's delay. Pion's 3,840 would have players drop the first 73 ms of speech.
	preSkip = 312
	// maxLabelRunes keeps the comments within one page.
	maxLabelRunes = 200
)

// opusDuration reads a packet's table of contents (RFC 6716 §3.1).
func opusDuration(packet []byte) time.Duration {
	const maxPacket, longest = 48 * 1275, 120 * time.Millisecond
	if len(packet) == 0 || len(packet) > maxPacket {
		return 0
	}
	var frame time.Duration
	switch config := packet[0] >> 3; {
	case config < 12:
		frame = time.Duration([...]int{10, 20, 40, 60}[config%4]) * time.Millisecond
	case config < 16:
		frame = 10 * time.Millisecond << (config % 2)
	default:
		frame = 2500 * time.Microsecond << (config % 4)
	}
	count := [...]byte{1, 2, 2, 0}[packet[0]&3]
	if count == 0 && len(packet) > 1 {
		count = packet[1] & 0x3f
	}
	if time.Duration(count)*frame > longest {
		return 0
	}
	return time.Duration(count) * frame
}

// oggWriter stands between pion and the file. It keeps the newest page back, so that the last can be marked as such:
// without a seekable output pion would end the stream with an empty page instead.
type oggWriter struct {
	out   io.Writer
	track *oggwriter.Track
	held  []byte
}

func createOgg(out io.Writer, about label) (frameWriter, error) {
	var comments []oggwriter.UserComment
	for _, c := range [][2]string{{"TITLE", about.title}, {"ARTIST", about.talker}, {"DATE", about.time.Format(time.RFC3339)}} {
		if value := []rune(oneLine(c[1])); len(value) > 0 {
			comments = append(comments, oggwriter.UserComment{Comment: c[0], Value: string(value[:min(len(value), maxLabelRunes)])})
		}
	}
	w := &oggWriter{out: out}
	stream, err := oggwriter.NewWriter(w, oggwriter.WithChannelCount(1), oggwriter.WithVendor("Muster"), oggwriter.WithUserComments(comments...))
	if err != nil {
		return nil, err
	}
	w.track, err = stream.NewTrack(0)
	return w, err
}

func (w *oggWriter) write(frame []byte) error { return w.track.WriteRTP(&rtp.Packet{Payload: frame}) }

// Write takes one page from pion.
func (w *oggWriter) Write(page []byte) (int, error) {
	if _, err := w.out.Write(w.held); err != nil {
		return 0, err
	}
	if w.held = append(w.held[:0], page...); page[flagsAt]&firstPage != 0 {
		binary.LittleEndian.PutUint16(w.held[pageHeaderSize+1+preSkipAt:], preSkip)
		seal(w.held)
	}
	return len(page), nil
}

func (w *oggWriter) finish() error {
	if len(w.held) == 0 {
		return nil
	}
	_, err := w.out.Write(asLast(w.held))
	return err
}

func asLast(page []byte) []byte {
	page = slices.Clone(page)
	page[flagsAt] |= lastPage
	seal(page)
	return page
}

// seal sets a page's checksum, which hash/crc32 cannot make: Ogg's is not bit-reversed.
func seal(page []byte) {
	binary.LittleEndian.PutUint32(page[checksumAt:], 0)
	var sum uint32
	for _, b := range page {
		sum ^= uint32(b) << 24
		for range 8 {
			sum = sum<<1 ^ 0x04c11db7*(sum>>31)
		}
	}
	binary.LittleEndian.PutUint32(page[checksumAt:], sum)
}

// readOgg reads what oggWriter wrote, with one packet to a page, up to the first page that is cut off or damaged.
func readOgg(data []byte) (c contents) {
	rest := bytes.NewReader(data)
	pages, _, err := oggreader.NewWith(rest)
	if err != nil {
		return c
	}
	comments, _, err := pages.ParseNextPage()
	if err != nil {
		return c
	}
	if tags, err := oggreader.ParseOpusTags(comments); err == nil {
		for _, tag := range tags.UserComments {
			if tag.Comment == "ARTIST" {
				c.talker = tag.Value
			}
		}
	}
	var last []byte
	for {
		start := len(data) - rest.Len()
		frame, _, err := pages.ParseNextPage()
		if err != nil || opusDuration(frame) == 0 {
			break
		}
		end := len(data) - rest.Len()
		c.frames, c.duration, c.bytes, last = append(c.frames, frame), c.duration+opusDuration(frame), int64(end), data[start:end]
	}
	if last != nil && last[flagsAt]&lastPage == 0 {
		c.ending = asLast(last)
	}
	return c
}

package journal

import (
	"bytes"
	"html/template"
	"time"
)

// OpusURL returns Opus packets as an Ogg file in a data URL, which a browser plays. A packet that is empty or
// unreadable stands for 20 ms that were lost.
func OpusURL(title, talker string, began time.Time, packets [][]byte) (template.URL, error) {
	frames := make([][]byte, len(packets))
	for i, packet := range packets {
		if frames[i] = packet; oggOpus.duration(packet) == 0 {
			frames[i] = oggOpus.lost
		}
	}
	var file bytes.Buffer
	if err := oggOpus.writeAll(&file, label{title: title, talker: talker, time: began}, frames); err != nil {
		return "", err
	}
	return dataURL(oggOpus.mediaType, file.Bytes()), nil
}

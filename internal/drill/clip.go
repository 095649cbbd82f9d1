package drill

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"

	"github.com/pion/webrtc/v4/pkg/media/oggreader"

	"muster/assets"
	"muster/client"
)

const frameDuration = 20 * time.Millisecond

var (
	errFloorTaken = errors.New("someone else had the floor")
	errNoFloor    = errors.New("the floor was refused")
	errCutOff     = errors.New("the floor was taken away")
)

// clip is speech as Opus packets of 20 ms.
type clip [][]byte

// occasion is what a clip is for. It follows the user's name in the clip's.
type occasion string

const (
	replying occasion = ""
	joining  occasion = ".joining"
	mayday   occasion = ".mayday"
	calling  occasion = ".calling"
)

// voiceOf returns a user's stored replies, of which there is at least one.
func voiceOf(user client.ID) ([]clip, error) {
	clips, err := clipsOf(user, replying)
	if err == nil && len(clips) == 0 {
		err = fmt.Errorf("%s has no clip in voices/", user)
	}
	return clips, err
}

// anyone stands for the user's name in the clips that name nobody.
const anyone = "anyone"

// storedClip returns the clip that a drill calls name: the first of that name, unless it has its number.
func storedClip(name string) (clip, error) {
	data, err := assets.Voices.ReadFile("voices/" + name + "-1.opus")
	if err != nil {
		if data, err = assets.Voices.ReadFile("voices/" + name + ".opus"); err != nil {
			return nil, err
		}
	}
	return readClip(data)
}

func storedNames() []string {
	files, _ := assets.Voices.ReadDir("voices") // it is built in
	return mapped(files, func(f fs.DirEntry) string { return strings.TrimSuffix(strings.TrimSuffix(f.Name(), ".opus"), "-1") })
}

func clipsOf(user client.ID, when occasion) ([]clip, error) {
	var clips []clip
	for {
		name := fmt.Sprintf("voices/%s%s-%d.opus", user.User(), when, len(clips)+1)
		data, err := assets.Voices.ReadFile(name)
		if errors.Is(err, fs.ErrNotExist) {
			return clips, nil
		} else if err != nil {
			return nil, err
		}
		c, err := readClip(data)
		if err != nil {
			return nil, fmt.Errorf("read %s: %w", name, err)
		}
		clips = append(clips, c)
	}
}

// readClip reads Ogg Opus that has one packet to a page.
func readClip(data []byte) (clip, error) {
	pages, _, err := oggreader.NewWith(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	var c clip
	for {
		payload, header, err := pages.ParseNextPage()
		if errors.Is(err, io.EOF) {
			return c, nil
		} else if err != nil {
			return nil, err
		}
		if _, isHeader := header.HeaderType(payload); !isHeader {
			c = append(c, payload)
		}
	}
}

// say holds PTT, sends the clip in real time once the floor is granted, and lets go. It gives up as soon as the floor
// is another's, and does not wait in a queue: what it had to say would be out of date.
func (c clip) say(ctx context.Context, call *client.Call) error {
	call.Press()
	defer call.Release()
	// Frames are due by the clock, so a late wake-up does not slow the speech. The last has its 20 ms too, or the
	// release could overtake it.
	for due, sent := time.Now(), 0; sent < len(c); {
		switch state := call.State().Floor.State; {
		case state == client.FloorRequesting:
		case state == client.FloorTalking:
			call.Send(c[sent])
			sent++
		case sent == 0 && state != client.FloorIdle:
			return errFloorTaken
		case sent == 0:
			return errNoFloor
		default:
			return errCutOff
		}
		due = due.Add(frameDuration)
		select {
		case <-time.After(time.Until(due)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

package drill

import (
	"log/slog"
	"slices"
	"time"

	"muster/client"
	"muster/internal/server/config"
)

// echoTag marks the unit that plays back what it hears.
const echoTag = "test"

// cast is the set of simulated users. Any other talker is a dispatcher.
type cast map[client.ID]bool

// unit is one simulated radio. Its client answers calls by itself.
type unit struct {
	name   string
	client *client.Client
	logger *slog.Logger
	voice  []clip
	echoes bool
	tapes  *tapes

	// replies counts over all calls, and belongs to the director's goroutine.
	replies int
}

func newUnit(server string, user *config.User, talkLimit time.Duration, logger *slog.Logger) (*unit, error) {
	voice, err := voiceOf(user.ID)
	if err != nil {
		return nil, err
	}
	u := &unit{name: user.Name, logger: logger.With("unit", user.Name), voice: voice, echoes: slices.Contains(user.Tags, echoTag)}
	keep := 1 // enough to know that there was speech
	if u.echoes {
		keep = int(talkLimit / frameDuration)
	}
	u.tapes = newTapes(keep)
	u.client, err = client.New(client.Config{Server: server, ID: user.ID, OnSpeech: u.tapes.record, Logger: u.logger})
	if err != nil {
		return nil, err
	}
	return u, nil
}

// replyTo returns what the unit says next, having heard some speech or none.
func (u *unit) replyTo(heard clip) clip {
	if u.echoes && len(heard) > 0 {
		return heard
	}
	next := u.voice[u.replies%len(u.voice)]
	u.replies++
	return next
}

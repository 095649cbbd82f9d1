package drill

import (
	"context"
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

// unit is one simulated radio.
type unit struct {
	name   string
	role   role
	trade  string // its first tag
	client *client.Client
	logger *slog.Logger
	voice  []clip
	lines  map[occasion]clip // not every unit has each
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
	u.role, u.trade, u.lines = roles[user.ID.User()], user.Tags[0], map[occasion]clip{}
	for _, when := range []occasion{joining, mayday, calling} {
		if clips, err := clipsOf(user.ID, when); err != nil {
			return nil, err
		} else if len(clips) > 0 {
			u.lines[when] = clips[0]
		}
	}
	keep := 1 // enough to know that there was speech
	if u.echoes {
		keep = int(talkLimit / frameDuration)
	}
	u.tapes = newTapes(keep)
	settings := client.Config{Server: server, ID: user.ID, OnSpeech: u.tapes.record, Logger: u.logger}
	if u.role.slow {
		settings.AnswerMode = client.Manual
	}
	if u.client, err = client.New(settings); err != nil {
		return nil, err
	}
	return u, nil
}

// reportForDuty returns once the server has the unit, its alias and its position, if v gives it one.
func (u *unit) reportForDuty(ctx context.Context, domain string, v *vehicle) error {
	if err := u.client.WaitRegistered(ctx); err != nil {
		return err
	}
	if u.role.alias != "" {
		if err := u.client.ActivateAlias(ctx, client.ID("sip:"+u.role.alias+"@"+domain)); err != nil {
			return err
		}
	}
	if v == nil {
		return nil
	}
	if u.role.losesFix {
		defer u.client.ForgetPosition()
	}
	return u.client.ReportPosition(ctx, v.at)
}

// raised reports whether the group is that of the unit's own open alert.
func (u *unit) raised(group client.ID) bool {
	return slices.ContainsFunc(u.client.Alerts(), func(a client.Alert) bool { return a.Group == group && a.User == u.client.ID() })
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

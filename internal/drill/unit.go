package drill

import (
	"context"
	"log/slog"
	"slices"
	"sync/atomic"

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
	stock  map[occasion]clip
	echoes bool
	tapes  *tapes
	// agency is empty for the town's own.
	agency string

	// A unit that is declining turns calls away, and one that is silent lets them ring and never replies.
	declining, silent atomic.Bool
	uncovered, lent   atomic.Bool

	// replies counts over all calls, and belongs to the director's goroutine.
	replies int
}

func (t *Town) newUnit(user *config.User, logger *slog.Logger) (u *unit, err error) {
	u = &unit{name: user.Name, role: t.plan.roles[user.ID], logger: logger.With("unit", user.Name), echoes: slices.Contains(user.Tags, echoTag)}
	if len(user.Tags) > 0 {
		u.trade = user.Tags[0]
	}
	if t.plan.isPartner(user.ID) {
		u.agency = t.plan.county.Name
	}
	if err := u.learnLines(user.ID); err != nil {
		return nil, err
	}
	keep := 1 // enough to know that there was speech
	if u.echoes {
		keep = int(t.plan.town.Floor.TalkLimit / frameDuration)
	}
	u.tapes = newTapes(keep)
	settings := t.accountOf(user.ID)
	settings.OnSpeech, settings.Impair, settings.LazyKeys, settings.Logger = u.tapes.record, t.network.impair, true, u.logger
	if r := t.run; r != nil {
		settings.Observe = true
		settings.OnSent = func(_ *client.Call, p client.Packet) { r.record(user.ID, user.ID, p) }
		settings.OnSpeech = func(call *client.Call, p client.Packet) {
			u.tapes.record(call, p)
			r.record(user.ID, call.State().Floor.Talker, p)
		}
	}
	settings.AnswerMode = u.answerMode()
	if u.client, err = client.New(settings); err != nil {
		return nil, err
	}
	return u, nil
}

func (u *unit) learnLines(id client.ID) (err error) {
	u.lines, u.stock = map[occasion]clip{}, map[occasion]clip{}
	for _, when := range []occasion{joining, mayday, calling} {
		if clips, err := clipsOf(id, when); err != nil {
			return err
		} else if len(clips) > 0 {
			u.lines[when] = clips[0]
		}
	}
	for _, when := range []occasion{replying, mayday, calling} {
		if u.stock[when], err = storedClip(anyone + string(when)); err != nil {
			return err
		}
	}
	if u.voice, err = clipsOf(id, replying); u.role.reply != nil {
		u.voice = []clip{u.role.reply}
	} else if len(u.voice) == 0 {
		u.voice = []clip{u.stock[replying]}
	}
	return err
}

// line returns the unit's own words for a mayday or a call, or else those that do for anyone.
func (u *unit) line(when occasion) clip {
	if u.lines[when] != nil {
		return u.lines[when]
	}
	return u.stock[when]
}

func (u *unit) answerMode() client.AnswerMode {
	if u.role.slow || u.declining.Load() || u.silent.Load() {
		return client.Manual
	}
	return client.Automatic
}

// away reports whether the simulated radio is off the air.
func (u *unit) away() bool { return u.uncovered.Load() || u.lent.Load() }

// unable reports whether the unit would stay out of a call that invited it, or might.
func (u *unit) unable() bool { return u.away() || u.declining.Load() || u.silent.Load() }

// reportForDuty returns once the server has the unit, its alias and its position, if v gives it one.
func (u *unit) reportForDuty(ctx context.Context, alias client.ID, v *vehicle) error {
	if err := u.client.WaitRegistered(ctx); err != nil {
		return err
	}
	if u.role.alias != "" {
		if err := u.client.ActivateAlias(ctx, alias); err != nil {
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

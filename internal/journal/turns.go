package journal

import (
	"cmp"
	"slices"
	"time"

	"muster/internal/mcptt"
)

const (
	// matchTime is how far apart a turn and its speech may be. They come by different ways, in either order.
	matchTime = 2 * time.Second
	// tailTime is how long a recording stays open for late packets after its turn.
	tailTime = 600 * time.Millisecond
	// idleTime ends a recording whose turn is never said to be over.
	idleTime = time.Minute
	// maxStreams bounds the senders that one call can make the journal follow.
	maxStreams = 64

	unknownTalker = "An unnamed talker"
)

// turn is one stay of a talker on the floor.
type turn struct {
	id    TurnID
	entry Entry
	own   bool
	ended time.Time
	// recorded says that it has its speech.
	recorded bool
}

// distance is how far a moment lies outside the turn.
func (t *turn) distance(at time.Time) time.Duration {
	if !t.ended.IsZero() && at.After(t.ended) {
		return at.Sub(t.ended)
	}
	return max(t.entry.Time.Sub(at), 0)
}

func (t *turn) fits(own bool, talker mcptt.ID, began time.Time) bool {
	return !t.recorded && t.own == own && (talker == "" || talker == t.entry.Unit) && t.distance(began) < matchTime
}

type sender struct {
	own   bool
	ssrc  uint32
	codec mcptt.Codec
}

// channel is the speech of one call, and its latest turns.
type channel struct {
	call    CallID
	turns   []*turn
	streams map[sender]*stream
	// unmatched are the recordings that wait for their turn, oldest first.
	unmatched []*tape
}

func (w *writer) channel(call CallID) *channel {
	if w.channels[call] == nil {
		w.channels[call] = &channel{call: call, streams: map[sender]*stream{}}
	}
	return w.channels[call]
}

func (c *channel) endTurn(at time.Time) {
	if c != nil && len(c.turns) > 0 && c.turns[len(c.turns)-1].ended.IsZero() {
		c.turns[len(c.turns)-1].ended = at
	}
}

func (w *writer) beginTurn(t *turn) {
	c := w.channel(t.entry.Call)
	c.endTurn(t.entry.Time)
	c.turns = append(c.turns, t)
	w.save(entryRow{Entry: t.entry, turn: t.id}.put)
	if i := slices.IndexFunc(c.unmatched, func(tape *tape) bool { return t.fits(tape.own, tape.talker, tape.began) }); i >= 0 {
		w.match(c.unmatched[i], t)
		c.unmatched = slices.Delete(c.unmatched, i, i+1)
	}
}

func (w *writer) match(tape *tape, t *turn) {
	tape.turn, t.recorded = t, true
	w.saveTape(tape)
	if w.options.OnRecording != nil {
		entry := t.entry
		entry.Recording = tape.id
		w.options.OnRecording(t.id, entry)
	}
}

// giveUp makes an entry for speech whose Floor Taken never came, or named nobody.
func (w *writer) giveUp(tape *tape) {
	name := tape.talker.User()
	w.match(tape, &turn{own: tape.own, ended: tape.began, entry: Entry{
		Time: tape.began, Kind: KindTransmission, Call: tape.call, Unit: tape.talker, UnitName: name, Text: cmp.Or(name, unknownTalker) + " is talking",
	}})
}

// turnIsOver tells a new press from a pause within one, after which a sender that suppresses silence marks a packet too.
func (c *channel) turnIsOver(s *stream, p arrival) bool {
	was := s.tape.turn
	switch talker := s.talker(); {
	case was == nil:
		return !s.inPause(p)
	case was.id == "": // nothing but time can end it
		return c.nearestTurn(p, talker) != nil
	case was.ended.IsZero():
		return false
	default:
		return p.at.After(was.ended) || c.nearestTurn(p, cmp.Or(talker, was.entry.Unit)) != nil
	}
}

func (c *channel) nearestTurn(first arrival, talker mcptt.ID) (nearest *turn) {
	for _, t := range c.turns {
		if t.fits(first.Own, talker, first.at) && (nearest == nil || t.distance(first.at) < nearest.distance(first.at)) {
			nearest = t
		}
	}
	return nearest
}

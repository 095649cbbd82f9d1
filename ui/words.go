package ui

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/internal/view"
)

var (
	serverCues = map[view.ServerState]cue{
		view.ServerConnecting: {"Connecting", glyphClock, inkAmber},
		view.ServerConnected:  {"Connected", glyphDot, inkGreen},
		view.ServerLost:       {"No server", glyphError, inkRed},
	}
	severityCues = map[view.Severity]cue{
		view.SeverityInfo:      {glyph: glyphInfo, ink: inkMuted},
		view.SeverityWarning:   {glyph: glyphWarning, ink: inkAmber},
		view.SeverityError:     {glyph: glyphError, ink: inkRed},
		view.SeverityEmergency: {glyph: glyphWarning, ink: inkRed},
	}
	presenceCues = map[view.Presence]cue{
		view.PresenceAvailable: {"available", glyphDot, inkGreen},
		view.PresenceInCall:    {"in a call", glyphDiamond, inkBlue},
		view.PresenceStale:     {"unknown", glyphRing, inkDim},
		view.PresenceUnlisted:  {"not listed by the server", glyphStruck, inkDim},
		view.PresenceOffline:   {"offline", glyphStruck, inkDim},
	}
	participantCues = map[view.ParticipantState]cue{
		view.ParticipantInvited:    {"invited", glyphRing, inkMuted},
		view.ParticipantRinging:    {"ringing", glyphBell, inkMuted},
		view.ParticipantJoined:     {"joined", glyphCheck, inkGreen},
		view.ParticipantDeclined:   {"declined", glyphCross, inkAmber},
		view.ParticipantOffline:    {"offline", glyphStruck, inkAmber},
		view.ParticipantUnknown:    {"unknown", glyphWarning, inkAmber},
		view.ParticipantNoAnswer:   {"no answer", glyphClock, inkAmber},
		view.ParticipantLeft:       {"left", glyphExit, inkMuted},
		view.ParticipantNotAllowed: {"not allowed", glyphError, inkAmber},
		view.ParticipantLost:       {"lost", glyphStruck, inkAmber},
		view.ParticipantBusy:       {"busy", glyphDiamond, inkAmber},
		view.ParticipantFailed:     {"failed", glyphError, inkAmber},
		view.ParticipantRemoved:    {"removed", glyphExit, inkMuted},
		view.ParticipantUnmatched:  {"no longer matches", glyphExit, inkMuted},
		view.ParticipantUnheld:     {"nobody holds it", glyphStruck, inkAmber},
		view.ParticipantNoKey:      {"no key", glyphLock, inkAmber},
		view.ParticipantNoCodec:    {"lacks the codec", glyphStruck, inkAmber},
	}
	kindBanners = map[view.CallKind]struct {
		cue
		fill ink
	}{
		view.KindBroadcast:     {cue{"BROADCAST", glyphSpeaker, inkText}, inkTint},
		view.KindImminentPeril: {cue{"IMMINENT PERIL", glyphWarning, inkOnAmber}, inkAmberFill},
		view.KindEmergency:     {cue{"EMERGENCY", glyphWarning, inkOnFill}, inkRed},
	}
	serviceGlyphs = map[string]glyph{
		"fire": glyphFire, "medic": glyphMedic, "medical": glyphMedic, "ambulance": glyphMedic, "ems": glyphMedic,
		"police": glyphPolice, "rail": glyphRail,
	}
)

func serviceGlyph(tags []string) glyph {
	for _, tag := range tags {
		if g, ok := serviceGlyphs[strings.ToLower(tag)]; ok {
			return g
		}
	}
	return glyphRadio
}

// clockTime is empty for the zero time.
func clockTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.TimeOnly)
}

func minutes(d time.Duration) string {
	s := int(max(d, 0) / time.Second)
	if s >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
	}
	return fmt.Sprintf("%d:%02d", s/60, s%60)
}

// timeLeft rounds up, so that it reads 0:00 only when the time is over.
func floorTimeLeft(f view.Floor, now time.Time) string {
	if f.State != view.FloorTransmitting || f.Deadline.IsZero() {
		return ""
	}
	return minutes(f.Deadline.Sub(now)+time.Second-1) + " left"
}

func floorWaitingFor(f view.Floor) string {
	if f.QueuePosition > 0 {
		return fmt.Sprintf("Position %d in the queue", f.QueuePosition)
	}
	return "Asking to talk"
}

// refusal is the reason for dimming a control, or "" if the right is not denied.
func refusal(denied bool, toDo string) string {
	if denied {
		return "Your profile does not allow you to " + toDo
	}
	return ""
}

// brief cuts a name short for a button, which is as wide as its text.
func brief(name string) string { return shorten(name, 22) }

func shorten(name string, longest int) string {
	runes := []rune(strings.Join(strings.Fields(name), " "))
	if len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return string(runes)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// joinWords sets the parts that are not empty in a line.
func joinWords(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

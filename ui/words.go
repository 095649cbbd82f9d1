package ui

import (
	"fmt"
	"strings"
	"time"
)

var (
	serverCues = map[ServerState]cue{
		ServerConnecting: {"Connecting", glyphClock, inkAmber},
		ServerConnected:  {"Connected", glyphDot, inkGreen},
		ServerLost:       {"No server", glyphError, inkRed},
	}
	severityCues = map[Severity]cue{
		SeverityInfo:      {glyph: glyphInfo, ink: inkMuted},
		SeverityWarning:   {glyph: glyphWarning, ink: inkAmber},
		SeverityError:     {glyph: glyphError, ink: inkRed},
		SeverityEmergency: {glyph: glyphWarning, ink: inkRed},
	}
	presenceCues = map[Presence]cue{
		PresenceAvailable: {"available", glyphDot, inkGreen},
		PresenceInCall:    {"in a call", glyphDiamond, inkBlue},
		PresenceStale:     {"unknown", glyphRing, inkDim},
		PresenceOffline:   {"offline", glyphStruck, inkDim},
	}
	participantCues = map[ParticipantState]cue{
		ParticipantInvited:    {"invited", glyphRing, inkMuted},
		ParticipantRinging:    {"ringing", glyphBell, inkMuted},
		ParticipantJoined:     {"joined", glyphCheck, inkGreen},
		ParticipantDeclined:   {"declined", glyphCross, inkAmber},
		ParticipantOffline:    {"offline", glyphStruck, inkAmber},
		ParticipantUnknown:    {"unknown", glyphWarning, inkAmber},
		ParticipantNoAnswer:   {"no answer", glyphClock, inkAmber},
		ParticipantLeft:       {"left", glyphExit, inkMuted},
		ParticipantNotAllowed: {"not allowed", glyphError, inkAmber},
		ParticipantLost:       {"lost", glyphStruck, inkAmber},
		ParticipantBusy:       {"busy", glyphDiamond, inkAmber},
		ParticipantFailed:     {"failed", glyphError, inkAmber},
		ParticipantRemoved:    {"removed", glyphExit, inkMuted},
		ParticipantUnmatched:  {"no longer matches", glyphExit, inkMuted},
		ParticipantUnheld:     {"nobody holds it", glyphStruck, inkAmber},
	}
	kindBanners = map[CallKind]struct {
		cue
		fill ink
	}{
		KindBroadcast:     {cue{"BROADCAST", glyphSpeaker, inkText}, inkTint},
		KindImminentPeril: {cue{"IMMINENT PERIL", glyphWarning, inkOnAmber}, inkAmberFill},
		KindEmergency:     {cue{"EMERGENCY", glyphWarning, inkOnFill}, inkRed},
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
func (f Floor) timeLeft(now time.Time) string {
	if f.State != FloorTransmitting || f.Deadline.IsZero() {
		return ""
	}
	return minutes(f.Deadline.Sub(now)+time.Second-1) + " left"
}

func (f Floor) waitingFor() string {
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
func brief(name string) string {
	const longest = 22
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

package app

import (
	"fmt"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/journal"
	"muster/internal/radio"
	"muster/internal/view"
)

const (
	// usualVolume leaves the sound as it is, and leaves room to turn a quiet call up.
	usualVolume = 70
	muteAllTime = time.Minute
)

// loudness is how the dispatcher has set a call.
type loudness struct {
	volume int
	muted  bool
}

func (l loudness) decibels() audio.Decibels {
	above := audio.Decibels(l.volume - usualVolume)
	if above > 0 {
		return above * audio.MaxVolume / (100 - usualVolume)
	}
	return above * -audio.MinVolume / usualVolume
}

// loudnessFor gives a prearranged group's call the setting of its last one, as the group comes and goes all shift.
func (d *desk) loudnessFor(state client.CallState) loudness {
	if l, set := d.groups.loudness[state.Group]; set && state.Session == client.Prearranged {
		return l
	}
	return loudness{volume: usualVolume}
}

func (d *desk) setLoudness(t *tile, l loudness) {
	if t.loudness = l; t.view.Scope == view.ScopeGroup {
		d.groups.remember(t.group, l)
	}
}

func (d *desk) setVolume(t *tile, volume int) {
	if volume = min(max(volume, 0), 100); volume != t.loudness.volume {
		d.setLoudness(t, loudness{volume, t.loudness.muted})
		t.volumeSet = d.now
	}
}

// journalVolumes notes where a slider has come to rest, and not each step of its way.
func (d *desk) journalVolumes() {
	for _, t := range d.tiles {
		if !t.volumeSet.IsZero() && d.now.Sub(t.volumeSet) >= time.Second {
			t.volumeSet = time.Time{}
			d.did(t, "", fmt.Sprint("You set the volume to ", t.loudness.volume))
		}
	}
}

func (d *desk) mute(t *tile, muted bool) {
	d.setLoudness(t, loudness{t.loudness.volume, muted})
	d.did(t, "", map[bool]string{true: "You muted the call", false: "You unmuted the call"}[muted])
}

func (d *desk) muteAll(muted bool) {
	d.mutedUntil = time.Time{}
	text := "You ended mute-all"
	if muted {
		d.mutedUntil, text = d.now.Add(muteAllTime), "You muted all calls but emergencies for a minute"
	}
	d.sound.MuteAll(d.mutedUntil)
	d.logAs(journal.KindAction, view.SeverityInfo, nil, "", text)
}

func (d *desk) expireMuteAll() {
	if !d.mutedUntil.IsZero() && !d.now.Before(d.mutedUntil) {
		d.mutedUntil = time.Time{}
		d.record(view.SeverityInfo, "Mute-all has expired: calls are heard again")
	}
}

// listen tells the radio how each call is to be heard. Those that PTT goes to are the selected ones.
func (d *desk) listen() {
	if d.mutedUntil.IsZero() { // the engine outlasts a sign-in, and must not stay muted unseen
		d.sound.MuteAll(time.Time{})
	}
	selected := map[*tile]bool{}
	for _, t := range append(d.targets(), d.held.calls()...) {
		selected[t] = true
	}
	for _, t := range d.tiles {
		if wanted := (radio.Listening{Selected: selected[t], Muted: t.loudness.muted, Volume: t.loudness.decibels()}); wanted != t.listening && !t.ended() {
			t.listening = wanted
			d.radio.Listen(t.call, wanted)
		}
	}
}

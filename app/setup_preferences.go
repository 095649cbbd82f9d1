package app

import (
	"time"

	"muster/internal/hands"
	"muster/internal/journal"
	"muster/internal/settings"
	"muster/internal/view"
	"muster/ui"
)

var themes = []settings.Theme{ui.AppearanceSystem: settings.System, ui.AppearanceDark: settings.Dark, ui.AppearanceLight: settings.Light}

func (s *setup) preferences() view.Preferences {
	sound, hand, kept, chart := s.stored.Sound, s.stored.Hands, s.stored.Recording, s.stored.Map
	p := view.Preferences{
		Microphone: view.Device(sound.Microphone), Speaker: view.Device(sound.Speaker), SecondSpeaker: view.Device(sound.SecondSpeaker),
		SecondVolume: sound.SecondVolumeDB, LevelControl: sound.LevelControl,
		Key: string(hand.Key), PedalPort: hand.PedalPort, PedalInvert: hand.PedalInvert, Toggle: hand.Toggle, Notifications: hand.Notifications,
		TextSize: s.stored.Display.TextSize, Record: kept.On, KeepDays: kept.KeepDays, KeepGiB: kept.KeepGiB,
		TileURL: chart.TileURL, Attribution: chart.Attribution, MBTiles: chart.MBTiles, Areas: chart.Areas,
	}
	for appearance, theme := range themes {
		if theme == s.stored.Display.Theme {
			p.Appearance = ui.Appearance(appearance)
		}
	}
	if s.config.Appearance != nil {
		p.Appearance = *s.config.Appearance
	}
	return p
}

// prefer stores the dispatcher's choices, and applies those that have changed.
func (d *desk) prefer(p view.Preferences) {
	s := &d.setup
	was, shown := s.stored, s.preferences()
	d.alter(func(to *settings.Settings) {
		to.Sound = settings.Sound{
			Microphone: settings.Device(p.Microphone), Speaker: settings.Device(p.Speaker), SecondSpeaker: settings.Device(p.SecondSpeaker),
			SecondVolumeDB: p.SecondVolume, LevelControl: p.LevelControl,
		}
		to.Hands = settings.Hands{Key: hands.Key(p.Key), PedalPort: p.PedalPort, PedalInvert: p.PedalInvert, Toggle: p.Toggle, Notifications: p.Notifications}
		to.Recording = settings.Recording{On: p.Record, KeepDays: p.KeepDays, KeepGiB: p.KeepGiB}
		to.Display.TextSize = p.TextSize
		if p.Appearance != shown.Appearance {
			to.Display.Theme, s.config.Appearance = themes[p.Appearance], nil
		}
		to.Map = settings.Map{TileURL: p.TileURL, Attribution: p.Attribution, MBTiles: wholePath(p.MBTiles), Areas: wholePath(p.Areas)}
	})
	d.applySound(was.Sound)
	d.watchSwitches()
	if !s.onDuty {
		return // the next shift starts with the rest
	}
	d.setRecording(policyOf(s.stored.Recording))
	if s.stored.Map != was.Map {
		d.setChart(chartOf(s.stored.Map), s.config.Dir)
	}
}

func policyOf(r settings.Recording) journal.Policy {
	return journal.Policy{Record: r.On, MaxAge: time.Duration(r.KeepDays) * 24 * time.Hour, MaxBytes: int64(r.KeepGiB) << 30}
}

func chartOf(m settings.Map) chartChoice {
	return chartChoice{tileURL: m.TileURL, attribution: m.Attribution, mbtiles: m.MBTiles, areasFile: m.Areas}
}

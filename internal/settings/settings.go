// Package settings is what a console remembers between runs: its settings, its profiles and its imported rosters.
package settings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"muster/internal/hands"
	"muster/internal/journal"
	"muster/internal/mcptt"
	"muster/internal/secret"
)

// Settings is the content of settings.json. It holds no password.
type Settings struct {
	Profiles []Profile `json:"profiles"`
	// LastUsed is the key of the profile to start on, or empty for training.
	LastUsed  string    `json:"last_used"`
	Sound     Sound     `json:"sound"`
	Hands     Hands     `json:"hands"`
	Display   Display   `json:"display"`
	Recording Recording `json:"recording"`
	Map       Map       `json:"map"`
	// Encrypting lists the identities whose new calls are encrypted.
	Encrypting []mcptt.ID `json:"encrypting,omitempty"`
}

// Profile is one way to sign in. Only its key and name are sure to be sound: the rest is checked when it is used.
type Profile struct {
	// Key outlasts a change of name, and finds the password.
	Key       string `json:"key"`
	Name      string `json:"name"`
	Server    string `json:"server"`
	ID        string `json:"id"`
	Transport string `json:"transport,omitempty"`
	PSI       string `json:"psi,omitempty"`
	XCAP      string `json:"xcap,omitempty"`
	SIPID     string `json:"sip_id,omitempty"`
	Proxy     string `json:"proxy,omitempty"`
	CA        string `json:"ca,omitempty"`
	// KeyService, if set, is believed in place of the one that the server names.
	KeyService string `json:"key_service,omitempty"`
	// Browser signs in by OpenID Connect, and keeps that sign-in where the password would be.
	Browser    bool         `json:"browser,omitempty"`
	PasswordIn secret.Place `json:"password_in,omitempty"`
}

// Device is a sound device. The empty ID is the system's default or, for the second speaker, none.
type Device struct {
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`
}

// Sound is the devices and how calls are played on them.
type Sound struct {
	Microphone     Device `json:"microphone"`
	Speaker        Device `json:"speaker"`
	SecondSpeaker  Device `json:"second_speaker"`
	SecondVolumeDB int    `json:"second_volume_db"`
	LevelControl   bool   `json:"level_control"`
}

// Hands is what works PTT from outside the window, and what calls the dispatcher back to it.
type Hands struct {
	Key           hands.Key `json:"key"`
	PedalPort     string    `json:"pedal_port"`
	PedalInvert   bool      `json:"pedal_invert"`
	Toggle        bool      `json:"toggle"`
	Notifications bool      `json:"notifications"`
}

// Theme is a choice of colours.
type Theme string

// The themes.
const (
	System Theme = "system"
	Dark   Theme = "dark"
	Light  Theme = "light"
)

// Display is how the window looks. A pane's size of zero is the default.
type Display struct {
	Theme     Theme `json:"theme"`
	TextSize  int   `json:"text_size"`
	SidePane  int   `json:"side_pane"`
	CallsPane int   `json:"calls_pane"`
	FootPane  int   `json:"foot_pane"`
	Width     int   `json:"width"`
	Height    int   `json:"height"`
}

// Recording says what the journal keeps. A limit of zero is none.
type Recording struct {
	On       bool `json:"on"`
	KeepDays int  `json:"keep_days"`
	KeepGiB  int  `json:"keep_gib"`
}

// Map is where the map's ground and further areas come from.
type Map struct {
	TileURL     string `json:"tile_url"`
	Attribution string `json:"attribution"`
	MBTiles     string `json:"mbtiles"`
	Areas       string `json:"areas"`
}

// The highest limits for recordings.
const (
	MaxKeepDays = 36500
	MaxKeepGiB  = 100_000
)

// Default returns the settings of a new console.
func Default() Settings {
	kept := journal.DefaultPolicy()
	return Settings{
		Sound: Sound{LevelControl: true}, Hands: Hands{Notifications: true},
		// The size leaves a screen of 1366×768 room for a title bar and a task bar.
		Display:   Display{Theme: System, TextSize: 100, Width: 1320, Height: 680},
		Recording: Recording{On: kept.Record, KeepDays: int(kept.MaxAge.Hours() / 24), KeepGiB: int(kept.MaxBytes >> 30)},
	}
}

// Profile finds a profile by its key.
func (s Settings) Profile(key string) (Profile, bool) {
	return s.find(func(p Profile) bool { return p.Key == key })
}

// Named finds a profile by its name, in any letter case.
func (s Settings) Named(name string) (Profile, bool) {
	return s.find(func(p Profile) bool { return strings.EqualFold(p.Name, strings.TrimSpace(name)) })
}

// Require is Named, with an error that lists the profiles there are.
func (s Settings) Require(name string) (Profile, error) {
	if p, found := s.Named(name); found {
		return p, nil
	}
	var names []string
	for _, p := range s.Profiles {
		names = append(names, p.Name)
	}
	return Profile{}, fmt.Errorf("there is no profile %q; those stored are: %s", name, cmp.Or(strings.Join(names, ", "), "none"))
}

func (s Settings) find(matches func(Profile) bool) (Profile, bool) {
	if i := slices.IndexFunc(s.Profiles, matches); i >= 0 {
		return s.Profiles[i], true
	}
	return Profile{}, false
}

// FreeName returns name, with a number if a profile has it already.
func (s Settings) FreeName(name string) string {
	for free, n := name, 2; ; free, n = fmt.Sprintf("%s (%d)", name, n), n+1 {
		if _, taken := s.Named(free); !taken {
			return free
		}
	}
}

// mend brings values into range, and names those that it had to change.
func (s *Settings) mend() (mended []string) {
	bound := func(name string, value *int, least, most int) {
		if *value < least || *value > most {
			*value, mended = min(max(*value, least), most), append(mended, name)
		}
	}
	const largestScreen = 16384
	bound("second_volume_db", &s.Sound.SecondVolumeDB, -40, 12)
	bound("text_size", &s.Display.TextSize, 90, 150)
	bound("side_pane", &s.Display.SidePane, 0, largestScreen)
	bound("calls_pane", &s.Display.CallsPane, 0, largestScreen)
	bound("foot_pane", &s.Display.FootPane, 0, largestScreen)
	bound("width", &s.Display.Width, 640, largestScreen)
	bound("height", &s.Display.Height, 480, largestScreen)
	// A negative limit becomes none, so that a slip deletes no recording.
	bound("keep_days", &s.Recording.KeepDays, 0, MaxKeepDays)
	bound("keep_gib", &s.Recording.KeepGiB, 0, MaxKeepGiB)

	switch s.Display.Theme = Theme(strings.ToLower(strings.TrimSpace(string(s.Display.Theme)))); s.Display.Theme {
	case System, Dark, Light:
	default:
		s.Display.Theme, mended = System, append(mended, "theme")
	}
	if name := string(s.Hands.Key); name != "" {
		var err error
		if s.Hands.Key, err = hands.ParseKey(name); err != nil {
			s.Hands.Key, mended = "", append(mended, "key")
		}
	}
	if s.mendProfiles() {
		mended = append(mended, "profiles")
	}
	if _, known := s.Profile(s.LastUsed); !known && s.LastUsed != "" {
		s.LastUsed, mended = "", append(mended, "last_used")
	}
	return mended
}

// mendProfiles gives each profile a key and a name of its own.
func (s *Settings) mendProfiles() (mended bool) {
	given := s.Profiles
	s.Profiles = nil
	for _, p := range given {
		p.PasswordIn = secret.Place(strings.ToLower(strings.TrimSpace(string(p.PasswordIn))))
		was := p
		for n := 1; ; n++ { // the same at each reading, so that a later save finds the profile again
			if _, taken := s.Profile(p.Key); !taken && isKey(p.Key) {
				break
			}
			p.Key, p.PasswordIn = fmt.Sprint("mended", n), secret.Nowhere
		}
		p.Name = s.FreeName(cmp.Or(strings.TrimSpace(p.Name), p.ID, "Profile"))
		if p.PasswordIn != secret.InKeyring && p.PasswordIn != secret.InFile {
			p.PasswordIn = secret.Nowhere
		}
		s.Profiles, mended = append(s.Profiles, p), mended || p != was
	}
	return mended
}
